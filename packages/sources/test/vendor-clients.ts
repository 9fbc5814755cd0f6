import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lacks, PROJECT_ROOT, TestProcess } from '@vixd/testing';

const PYTHON = join(PROJECT_ROOT, '.cache/vendor-clients/bin/python');

export function lacksVendorClients() {
  return lacks("the vendors' Python clients, which .ci/run installs", existsSync(PYTHON));
}

/** Runs a script beside a test, and gives the JSON that it prints. */
export async function runPython(script: URL, ...args: string[]) {
  const python = new TestProcess(PYTHON, [fileURLToPath(script), ...args]);
  if ((await python.exited) !== 0) throw new Error(python.stderr);
  return JSON.parse(python.stdout);
}
