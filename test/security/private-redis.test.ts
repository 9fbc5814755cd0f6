import { execFileSync } from 'node:child_process';
import { POSITIONS_KEY, recordKey } from '@vixd/records';
import { eventually, lacksCommand, paperDay, runVixd, startVixd } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';

const TOKEN = 'open-sesame-token-0123456789';
const PASSWORD = 'open "sesame" \\ #é';

function client(url, password) {
  const redis = new Redis(url, { protocol: 2, password, enableReadyCheck: false });
  onTestFinished(() => redis.disconnect());
  return redis.on('error', () => undefined);
}

describe.skipIf(lacksCommand('redis-server', 'ps'))('the Redis of vixd up, with a token', () => {
  it.each([
    ['redis-server', [], { VIXD_REDIS_PASSWORD: PASSWORD }, 'VIXD_REDIS_PASSWORD'],
    ['the embedded one', ['--redis', 'embedded'], {}, 'VIXD_TOKEN'],
  ])('is closed to those who lack its password: %s', async (_, flags, own, variable) => {
    const env = { VIXD_TOKEN: TOKEN, VIXD_JOBS: 'slv', ...own };
    const args = ['up', '--port', '0', '--replay', paperDay('2019-11-07'), ...flags];
    const up = startVixd(args, { env });
    onTestFinished(async () => void (await up.stop()));
    const [url] = await up.printed(/redis:\/\/[\d.:]+/);
    expect(up.stdout).toContain(`REDISCLI_AUTH=$${variable} redis-cli`);

    await expect(client(url).hgetall(POSITIONS_KEY)).rejects.toThrow(/NOAUTH/);
    await expect(client(url).hset(POSITIONS_KEY, 'desk', '[]')).rejects.toThrow(/NOAUTH/);
    const owner = client(url, env[variable]);
    await owner.hset(POSITIONS_KEY, 'desk', '[{"symbol":"VXX","quantity":1}]');
    await eventually('the book', () => owner.exists(recordKey('risk:desk')));
    await eventually('a job', async () => JSON.parse(await owner.get(recordKey('slv'))).paths > 0);

    const status = await runVixd(['status', '--json', '--redis', url], { env });
    expect(JSON.parse(status.stdout).services).toMatchObject({ calibrator: true, workers: 1 });
    expect((await runVixd(['status', '--redis', url])).stdout).toContain('VIXD_REDIS_PASSWORD');

    const argumentsBelow = (pid) =>
      execFileSync('ps', ['-A', '-ww', '-o', 'ppid=,pid=,args='], { encoding: 'utf8' })
        .split('\n')
        .map((line) => line.trim().split(/\s+/))
        .filter(([parent]) => parent === pid)
        .flatMap(([, child, ...words]) => [...words, ...argumentsBelow(child)]);
    const visible = argumentsBelow(`${up.child.pid}`).join(' ');
    expect(visible).toContain('redis-host');
    expect(visible + up.stdout + up.stderr).not.toContain('sesame');
  });
});
