import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PROJECT_ROOT } from '@vixd/testing';

const QUANTLIB_VERSION = '1.44';
const ENVIRONMENT = join(PROJECT_ROOT, '.cache/quantlib');
const PYTHON = join(ENVIRONMENT, 'bin/python');

/** Runs a script of packages/bench/python with JSON on its standard input and output. */
export function runQuantLib<Output>(script: string, input: unknown): Output {
  installQuantLib();
  const output = execFileSync(PYTHON, [join(PROJECT_ROOT, 'packages/bench/python', script)], {
    input: JSON.stringify(input),
    encoding: 'utf8',
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  return JSON.parse(output) as Output;
}

function installQuantLib(): void {
  const check = `import QuantLib; assert QuantLib.__version__ == '${QUANTLIB_VERSION}'`;
  if (spawnSync(PYTHON, ['-c', check]).status === 0) return;
  execFileSync('python3', ['-m', 'venv', ENVIRONMENT], { stdio: ['ignore', 2, 2] });
  const install = ['-m', 'pip', 'install', '--quiet', `QuantLib==${QUANTLIB_VERSION}`];
  execFileSync(PYTHON, install, { stdio: ['ignore', 2, 2] });
}
