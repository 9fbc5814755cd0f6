import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually, lacksCommand, startRedis } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { requestJob, sandboxesOf, startReplayedDaemon } from './replayed-daemon.ts';

function temporaryFile(name, text) {
  const folder = mkdtempSync(join(tmpdir(), 'vixd-sandbox-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

async function start(env) {
  const server = await startRedis();
  const redis = new Redis(server.url);
  onTestFinished(() => (redis.disconnect(), server.stop()));
  const VIXD_CONFIG = temporaryFile('desk.json', '{"joint": {"paths": 2048, "threads": 1}}');
  const daemon = await startReplayedDaemon(server.url, { env: { VIXD_CONFIG, ...env } });
  const shows = async (problem) => {
    await eventually('/readyz to say so', async () => problem.test(await daemon.problems()));
    await eventually('vixd status to say so', async () => {
      const { healthy, problems } = await daemon.status();
      return !healthy && problem.test(problems);
    });
  };
  const recovers = async (warning) => {
    await daemon.current('slv');
    const { warnings } = await eventually('a healthy status', async () => {
      const status = await daemon.status();
      return status.healthy && status;
    });
    expect(warnings).toContainEqual(expect.stringMatching(warning));
    expect(await daemon.problems()).toEqual([]);
  };
  return { redis, daemon, shows, recovers };
}

describe.skipIf(lacksCommand('redis-server', 'ps'))('the daemon shows and recovers from', () => {
  it('a stopped sandbox', async () => {
    const { redis, daemon, shows, recovers } = await start({ VIXD_JOINT_DEADLINE_SECONDS: '20' });
    await daemon.current('slv');
    const [stopped] = sandboxesOf(daemon.up);
    process.kill(stopped, 'SIGSTOP');
    const jobDone = await requestJob(redis);
    await shows(/slv job may have hung/);
    await shows(/deadline of 20 s \(VIXD_JOINT_DEADLINE_SECONDS\)/);
    expect(sandboxesOf(daemon.up)).not.toContain(stopped);
    await requestJob(redis);
    await jobDone();
    await recovers(/stopped at its deadline/);
  });

  it('sandboxes that are killed while they load', async () => {
    // Preloaded into every process, this stands in for the kernel's out-of-memory killer.
    const shortage = temporaryFile('shortage', '');
    const killer = temporaryFile(
      'killer.cjs',
      `if (/job-sandbox/.test(process.argv[1]) && require('node:fs').existsSync(${JSON.stringify(shortage)}))
        process.kill(process.pid, 'SIGKILL');`,
    );
    const { shows, recovers } = await start({ NODE_OPTIONS: `--require ${killer}` });
    await shows(/slv job failed: its sandbox was ended by SIGKILL/);
    rmSync(shortage);
    await recovers(/ended by SIGKILL/);
  });
});
