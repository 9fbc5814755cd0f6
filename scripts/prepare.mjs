// What npm runs before it packs the project or installs it from git: the build, then the types.
import { sep } from 'node:path';

const { env } = process;

// npm also runs this after installing a checkout's own dependencies. `npm start` builds then.
const isOwnInstall =
  ['install', 'ci'].includes(env.npm_command) &&
  env.npm_config_global !== 'true' &&
  `${env.INIT_CWD}${sep}`.startsWith(`${process.cwd()}${sep}`);

if (!isOwnInstall) {
  // npm hands its own flags down, and the build's install would obey them.
  for (const name of ['global', 'location', 'prefix', 'dry_run']) delete env[`npm_config_${name}`];
  await import('./build.mjs');
  await import('./declarations.mjs');
}
