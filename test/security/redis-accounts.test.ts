import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { POSITIONS_KEY } from '@vixd/records';
import { eventually, lacksCommand, PROJECT_ROOT, startRedis } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { sharesOf, startReplayedDaemon } from '../faults/replayed-daemon.ts';

/** A Redis with the accounts that the manual gives. */
async function startWithAccounts() {
  const server = await startRedis();
  const admin = new Redis(server.url);
  onTestFinished(() => (admin.disconnect(), server.stop()));
  const page = readFileSync(join(PROJECT_ROOT, 'docs/redis.md'), 'utf8');
  for (const [, rules] of page.matchAll(/^ACL SETUSER (.+)$/gm)) {
    await admin.acl('SETUSER', ...rules.split(' '));
  }
  return { admin, urlOf: (user) => server.url.replace('//', `//${user}:PASSWORD@`) };
}

describe.skipIf(lacksCommand('redis-server'))("the manual's Redis accounts", () => {
  it('are enough for the daemon, a reader and a desk, without CLIENT LIST', async () => {
    const { admin, urlOf } = await startWithAccounts();
    const daemon = await startReplayedDaemon(urlOf('vixd'), { reading: { url: urlOf('reader') } });
    const desk = new Redis(urlOf('desk'), { protocol: 2 });
    onTestFinished(() => desk.disconnect());
    await desk.hset(POSITIONS_KEY, 'desk', sharesOf(5));
    await daemon.holding(5);
    await daemon.current('slv');
    await eventually('a healthy status', async () => (await daemon.status()).healthy);
    expect(await daemon.status()).toMatchObject({ services: { workers: 1 }, warnings: [] });
    expect(await admin.acl('LOG')).toEqual([]);
    expect(await admin.acl('DRYRUN', 'vixd', 'CLIENT', 'LIST')).toMatch(/no permissions/);
    expect(await admin.acl('DRYRUN', 'reader', 'HDEL', POSITIONS_KEY, 'a')).toMatch(/no permis/);
  });

  it('name the command that an account lacks', async () => {
    const { admin, urlOf } = await startWithAccounts();
    await admin.acl('SETUSER', 'vixd', '-bzpopmin', '-info');
    const daemon = await startReplayedDaemon(urlOf('vixd'));
    const refusal = /refuses the slv queue: NOPERM.*bzpopmin/;
    await eventually('/readyz to say so', async () => refusal.test(await daemon.problems()));
    await eventually('the status to say so', async () =>
      refusal.test((await daemon.status()).problems),
    );
    expect((await daemon.status()).warnings).toEqual([expect.stringContaining('INFO')]);
  });
});
