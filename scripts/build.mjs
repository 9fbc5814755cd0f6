// Takes a bare clone to a runnable dist/: installs if needed, runs each workspace's build, bundles.
// Everything goes to standard error, so that `npm start --silent` leaves standard output to vixd.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command) {
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1' };
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2], env });
  if (status !== 0) process.exit(status ?? 1);
}

const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json')) {
  run('npm install --include=dev --ignore-scripts');
}
run('npx turbo run build --output-logs=errors-only');
await import('./bundle.mjs');
