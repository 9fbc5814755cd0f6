import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { PROJECT_ROOT } from './prerequisites.ts';
import { eventually } from './waiting.ts';

export interface ProcessOptions {
  env?: Record<string, string>;
  cwd?: string;
  input?: string | Buffer;
}

/** A test that wants the whole simulated market asks for it. */
const SMALL_MARKET = { VIXD_SIMULATED_OPTIONS: 'VIX,VXX' };

/** A child process whose output is kept. */
export class TestProcess {
  readonly child: ChildProcess;
  readonly exited: Promise<number | null>;
  stdout = '';
  stderr = '';

  constructor(command: string, args: string[], { env, cwd, input }: ProcessOptions = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('VIXD_'));
    this.child = spawn(command, args, {
      cwd,
      env: { ...Object.fromEntries(inherited), ...SMALL_MARKET, ...env },
    });
    this.child.stdout?.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.child.stdin?.on('error', () => undefined).end(input);
    this.exited = once(this.child, 'close').then(() => this.child.exitCode);
  }

  /** Waits until either output stream matches. */
  async printed(pattern: RegExp): Promise<RegExpExecArray> {
    const found = (): RegExpExecArray | null => pattern.exec(this.stdout + this.stderr);
    await eventually(`output matching ${pattern}`, () => found() ?? this.child.exitCode !== null);
    const match = found();
    if (!match) throw new Error(`Exited without printing ${pattern}:\n${this.stderr}`);
    return match;
  }

  /** Signals the process and gives its exit code. Stopping twice is safe. */
  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.child.kill('SIGCONT');
    this.child.kill(signal);
    return this.exited;
  }
}

/** Starts the built `vixd` command. */
export function startVixd(args: string[], options?: ProcessOptions): TestProcess {
  return new TestProcess(process.execPath, [join(PROJECT_ROOT, 'dist/vixd.js'), ...args], options);
}

/** Runs the built `vixd` command to its end. */
export async function runVixd(
  args: string[],
  options?: ProcessOptions,
): Promise<{ code: number | null; stdout: string; stderr: string }> {
  const vixd = startVixd(args, options);
  return { code: await vixd.exited, stdout: vixd.stdout, stderr: vixd.stderr };
}

/** A loopback port that was free a moment ago. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
