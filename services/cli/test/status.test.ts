import {
  eventually,
  freePort,
  lacksCommand,
  paperDay,
  readEvents,
  runVixd,
  startRedis,
  startVixd,
} from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';

const DAY = paperDay('2019-11-07');

async function redisWith(...args: string[]) {
  const server = await startRedis(args);
  onTestFinished(() => server.stop());
  return server.url;
}

function replayOn(url: string, staleAfterSeconds: number) {
  const env = { VIXD_STALE_AFTER_SECONDS: `${staleAfterSeconds}`, VIXD_JOBS: 'slv' };
  const up = startVixd(['up', '--port', '0', '--redis', url, '--replay', DAY], { env });
  onTestFinished(async () => void (await up.stop()));
  return up;
}

function statusOnce(url: string, pattern: RegExp) {
  return eventually(`a status matching ${pattern}`, async () => {
    const run = await runVixd(['status', '--redis', url]);
    return pattern.test(run.stdout) && run;
  });
}

describe('vixd status', () => {
  it('fails with one JSON value that names a Redis that does not answer', async () => {
    const url = `redis://127.0.0.1:${await freePort()}`;
    const { code, stdout } = await runVixd(['status', '--json', '--redis', url]);
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      healthy: false,
      problems: [expect.stringContaining(url)],
    });
  });

  it('exits with 2 for an address that is no Redis URL', async () => {
    expect((await runVixd(['status', '--redis', 'localhost'])).code).toBe(2);
  });
});

describe.skipIf(lacksCommand('redis-server'))('vixd status on a Redis', () => {
  it('names the services that are missing, and warns of eviction', async () => {
    const url = await redisWith('--maxmemory', '1gb', '--maxmemory-policy', 'allkeys-lru');
    const { code, stdout } = await runVixd(['status', '--json', '--redis', url]);
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      problems: ['No ingest process is running.', 'No calibrator is running.'],
      warnings: [expect.stringContaining('noeviction')],
    });
  });

  it('passes a working daemon, and fails it once it has stopped', async () => {
    const url = await redisWith();
    const up = replayOn(url, 600);
    const healthy = await statusOnce(url, /is healthy, on a replay/);
    expect(healthy.code).toBe(0);
    expect(healthy.stdout).toContain(`${readEvents(DAY).length} accepted`);

    await up.stop();
    const stopped = await statusOnce(url, /NOT HEALTHY/);
    expect(stopped.code).toBe(1);
    expect(stopped.stdout).toMatch(/curve +stale +2019-11-07T/);
  });

  it('gives the end of a replay once, as the cause of every stale record', async () => {
    const url = await redisWith();
    replayOn(url, 1);
    const { code, stdout } = await statusOnce(url, /! The replay has ended/);
    expect(code).toBe(1);
    expect(stdout.match(/! The replay has ended/g)).toHaveLength(1);
  });
});
