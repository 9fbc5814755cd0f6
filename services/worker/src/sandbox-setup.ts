import type { DeskContext } from '@vixd/desk';
import type { JobName } from '@vixd/store';

export type SandboxSetup = Pick<DeskContext, 'settings' | 'desk'> & { job: JobName };

const VARIABLE = 'JOB_SANDBOX_SETUP';

/** The sandbox gets the worker's settings as they were validated, and reads no file of its own. */
export function sandboxEnvironment(
  { settings, desk }: DeskContext,
  job: JobName,
): NodeJS.ProcessEnv {
  return { ...process.env, [VARIABLE]: JSON.stringify({ settings, desk, job }) };
}

export function readSandboxSetup(): SandboxSetup {
  return JSON.parse(process.env[VARIABLE] ?? '') as SandboxSetup;
}
