import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { eventually, lacksCommand, PROJECT_ROOT, TestProcess } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';

const INSTALL_TIMEOUT_MS = 900_000;
const NOT_SOURCE = ['node_modules', 'dist', 'generated', '.git', '.cache', '.turbo'];

/** A desk's program. The compiler fails it if a marked line is not an error, as with `any`. */
const PROGRAM = `
import { blackImpliedVol, blackPrice, localVolPricer, subscribe, yearsToExpiry } from 'vixd';

const t = yearsToExpiry({ symbol: 'VIX', expiry: '2024-12-18', asOf: '2024-12-17T21:30:00Z' });
const option = { forward: 20, strike: 20, t, right: 'C' } as const;
const price: number = blackPrice({ ...option, vol: 1.5 });
// @ts-expect-error
export const wrongRight = () => blackPrice({ ...option, vol: 1.5, right: 'call' });

const subscription = subscribe({
  url: process.argv[2],
  names: ['local-vol:VIX'],
  onRecord() {
    const surface = subscription.get('local-vol:VIX');
    // @ts-expect-error
    void surface?.fairValue;
    const pricer = surface && localVolPricer(surface);
    if (!pricer) return;
    const forward = pricer.forward(0.25);
    const call = pricer.price({ strike: 1, t: 0.25, right: 'C' });
    const { vol } = blackImpliedVol({ ...option, price });
    console.log(JSON.stringify({ price, vol, forward, call }));
    void subscription.close();
  },
});
`;

async function run(cwd: string, command: string, ...args: string[]) {
  const env = { npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
  const child = new TestProcess(command, args, { cwd, env });
  expect(await child.exited, `${command} ${args[0]}\n${child.stdout}${child.stderr}`).toBe(0);
  return child.stdout;
}

/** Runs the daemon with no Redis but its own, until the fit thread and the job sandbox have worked. */
async function proveDaemon(vixd: string, modules: string) {
  const day = join(modules, 'vixd/data/papers/2019-11-07.jsonl');
  const args = ['up', '--replay', day, '--port', '0', '--redis', 'embedded'];
  const daemon = new TestProcess(vixd, args, { cwd: tmpdir() });
  onTestFinished(async () => void (await daemon.stop()));
  const [, dashboard, redis] = await daemon.printed(/Dashboard +(\S+)\s+Redis +(\S+)/);
  const fetched = (path: string) => fetch(new URL(path, dashboard));

  for (const name of ['smiles:VIX', 'slv']) {
    const quotes = await eventually(`a priced ${name} record`, async () => {
      const response = await fetched(`/v1/records/${name}`);
      const record = response.ok ? await response.json() : {};
      return (record.VIX ?? record).slices?.[0]?.quotes;
    });
    expect(quotes[0].model).toBeTypeOf('number');
  }
  const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetched('/')).text())?.[1];
  expect((await fetched(script ?? 'no-script')).headers.get('content-type')).toMatch(/javascript/);
  return redis;
}

describe.skipIf(lacksCommand('git', 'npm'))('installing', { timeout: INSTALL_TIMEOUT_MS }, () => {
  let folder: string;
  let source: string;

  // A copy is packed, because packing rebuilds the dist/ that the other suites are running.
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'vixd-install-'));
    source = join(folder, 'source');
    const filter = (path: string) => !NOT_SOURCE.includes(basename(path));
    cpSync(PROJECT_ROOT, source, { recursive: true, filter });
    const identity = ['user.name=vixd', 'user.email=vixd@localhost', 'commit.gpgsign=false'];
    await run(source, 'git', 'init', '--quiet');
    await run(source, 'git', 'add', '--all');
    await run(source, 'git', ...identity.flatMap((item) => ['-c', item]), 'commit', '-qm', 'Copy');
  });

  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it('gives a project the daemon and the typed library from a git URL', async () => {
    const project = join(folder, 'project');
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
    await run(project, 'npm', 'install', `git+${pathToFileURL(source).href}`);
    // BullMQ must share vixd's Redis client, and not be handed an older one.
    const clients = await run(project, 'npm', 'ls', '--parseable', 'ioredis');
    expect(clients.trim().split('\n')).toHaveLength(1);

    writeFileSync(join(project, 'desk.ts'), PROGRAM);
    const [compiler, typeRoots] = ['typescript/bin/tsc', '@types'].map((path) =>
      join(PROJECT_ROOT, 'node_modules', path),
    );
    const flags = ['--strict', '--module', 'nodenext', '--types', 'node', '--typeRoots', typeRoots];
    await run(project, process.execPath, compiler, ...flags, 'desk.ts');

    const redis = await proveDaemon(
      join(project, 'node_modules/.bin/vixd'),
      join(project, 'node_modules'),
    );
    const [line] = (await run(project, process.execPath, 'desk.js', redis)).split('\n');
    const { price, vol, forward, call } = JSON.parse(line);
    // At the money, Black's price is F erf(σ√t / √8), here with 17 hours left.
    expect(price).toBeCloseTo(0.527138, 6);
    expect(vol).toBeCloseTo(1.5, 12);
    // VIX does not fall to 1, so that call is worth the forward less its strike.
    expect(call).toBeCloseTo(forward - 1, 3);
  });

  it('gives a global vixd from the tarball of a fresh clone', async () => {
    const packed = await run(source, 'npm', 'pack', '--silent', '--pack-destination', folder);
    const prefix = join(folder, 'global');
    await run(
      folder,
      'npm',
      'install',
      '--global',
      '--prefix',
      prefix,
      join(folder, packed.trim()),
    );
    rmSync(join(source, 'dist'), { recursive: true });

    await proveDaemon(join(prefix, 'bin/vixd'), join(prefix, 'lib/node_modules'));
  });
});
