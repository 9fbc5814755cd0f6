// What npm runs before it packs the project or installs it from git: the build, then the types.
import { sep } from 'node:path';

const { env } = process;
const isGlobal = env.npm_config_global === 'true';

// npm would link its temporary clone into the global folder, and then delete the clone.
if (isGlobal && env._PACOTE_NO_PREPARE_ && env.npm_config_install_links !== 'true') {
  console.error('To install vixd globally from git, add --install-links.');
  process.exit(1);
}

// npm also runs this after installing a checkout's own dependencies. `npm start` builds then.
const isOwnInstall =
  ['install', 'ci'].includes(env.npm_command) &&
  !isGlobal &&
  `${env.INIT_CWD}${sep}`.startsWith(`${process.cwd()}${sep}`);

if (!isOwnInstall) {
  // npm hands its own flags down, and the build's install would obey them.
  for (const name of ['global', 'location', 'prefix', 'dry_run']) delete env[`npm_config_${name}`];
  await import('./build.mjs');
  await import('./declarations.mjs');
}
