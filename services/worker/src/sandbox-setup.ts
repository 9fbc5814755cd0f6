import type { JobName, ServiceContext } from '@vixd/runtime';

export type SandboxSetup = Pick<ServiceContext, 'settings' | 'desk'> & { job: JobName };

const VARIABLE = 'JOB_SANDBOX_SETUP';

/** The sandbox gets the worker's settings as they were validated, and reads no file of its own. */
export function sandboxEnvironment(
  { settings, desk }: ServiceContext,
  job: JobName,
): NodeJS.ProcessEnv {
  return { ...process.env, [VARIABLE]: JSON.stringify({ settings, desk, job }) };
}

export function readSandboxSetup(): SandboxSetup {
  return JSON.parse(process.env[VARIABLE] ?? '') as SandboxSetup;
}
