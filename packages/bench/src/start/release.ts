import { execSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT } from '@vixd/testing';

/** Version 0.1. */
const RELEASE = 'd6c5f3b';

/** The released command, built from git's history when it is first wanted. */
export function releasedCommand(): string {
  const folder = join(PROJECT_ROOT, '.cache/release');
  const command = join(folder, 'dist/vixd.js');
  if (existsSync(command)) return command;
  mkdirSync(folder, { recursive: true });
  const input = execSync(`git archive ${RELEASE}`, { cwd: PROJECT_ROOT, maxBuffer: 1e9 });
  const steps = 'tar -x && npm ci --ignore-scripts && npm run build';
  execSync(steps, { cwd: folder, input, stdio: ['pipe', 2, 2] });
  return command;
}
