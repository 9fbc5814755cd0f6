import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { leaseKey, POSITIONS_KEY } from '@vixd/records';
import { eventually, lacksCommand, runVixd, startFailoverSet, startRedis } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { makeIdentity } from '../security/certificates.ts';
import { requestJob, sharesOf, startReplayedDaemon } from './replayed-daemon.ts';

const LIMIT = { timeout: 240_000 };

function client(port, options = {}) {
  const redis = new Redis({ host: '127.0.0.1', port, protocol: 2, ...options });
  onTestFinished(() => redis.disconnect());
  return redis.on('error', () => undefined);
}

async function failoverSet(options) {
  const set = await startFailoverSet(options);
  onTestFinished(() => set.stop());
  return set;
}

/** Every service works on this primary, and every reader has followed them there. */
async function expectWorkOn(primary, daemon) {
  await eventually('the promotion', async () => (await primary.role())[0] === 'master');
  await primary.hset(POSITIONS_KEY, 'desk', sharesOf(7));
  await daemon.holding(7);
  await eventually('a curve under the present lease', async () => {
    const { lease } = await daemon.current('curve');
    return lease === (await primary.get(leaseKey('calibrator')));
  });
  const jobDone = await requestJob(primary);
  await jobDone();
  await eventually('a healthy status', async () => (await daemon.status()).healthy);
  expect(await daemon.problems()).toEqual([]);
}

describe.skipIf(lacksCommand('redis-server', 'redis-sentinel', 'openssl'))(
  'Sentinel',
  LIMIT,
  () => {
    it('promotes a replica that lacks the last positions, behind TLS and passwords', async () => {
      const folder = mkdtempSync(join(tmpdir(), 'vixd-tls-'));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      const authority = makeIdentity(folder, 'authority');
      const { cert, key } = makeIdentity(folder, 'server', authority);
      const files = { cert, key, ca: authority.cert };
      const passwords = { server: 'server-sesame', sentinel: 'sentinel-sesame' };
      const set = await failoverSet({ passwords, tls: files });
      const tls = Object.fromEntries(
        Object.entries(files).map(([n, path]) => [n, readFileSync(path)]),
      );
      const access = { tls, password: passwords.server };
      const [primary, replica] = [set.primary, set.replica].map(({ port }) => client(port, access));
      const env = {
        VIXD_REDIS_PASSWORD: passwords.server,
        VIXD_REDIS_SENTINEL_PASSWORD: passwords.sentinel,
        VIXD_REDIS_CA_FILE: files.ca,
        VIXD_REDIS_CERT_FILE: cert,
        VIXD_REDIS_KEY_FILE: key,
      };
      const sizesShownAsCurrent = [];
      const daemon = await startReplayedDaemon(set.url, {
        env,
        reading: {
          redis: { ...access, sentinelPassword: passwords.sentinel },
          onRecord(name, { status, positions }) {
            if (name === 'risk:desk' && status !== 'stale')
              sizesShownAsCurrent.push(positions[0].quantity);
          },
        },
      });
      await primary.hset(POSITIONS_KEY, 'desk', sharesOf(1000));
      await daemon.holding(1000);
      await daemon.current('slv');

      await replica.config('SET', 'masterauth', 'no longer right');
      await primary.client('KILL', 'TYPE', 'replica');
      await primary.hset(POSITIONS_KEY, 'desk', sharesOf(50_000));
      const before = await daemon.holding(50_000);
      sizesShownAsCurrent.length = 0;
      expect(await replica.hget(POSITIONS_KEY, 'desk')).toBe(sharesOf(1000));
      await set.primary.process.stop('SIGKILL');

      const after = await daemon.current('risk:desk', ({ lease }) => lease !== before.lease);
      expect(after.reasons.join()).not.toMatch(/Redis/);
      expect(new Set(sizesShownAsCurrent)).toEqual(new Set([50_000]));
      expect(await replica.hget(POSITIONS_KEY, 'desk')).toBe(sharesOf(50_000));
      await expectWorkOn(replica, daemon);
      expect(daemon.up.stdout + daemon.up.stderr).not.toContain('sesame');

      const withoutPassword = { ...env, VIXD_REDIS_SENTINEL_PASSWORD: '' };
      const { stdout } = await runVixd(['status', '--redis', set.url], { env: withoutPassword });
      expect(stdout).toContain('VIXD_REDIS_SENTINEL_PASSWORD');
    });

    it('replaces a frozen primary, while the first Sentinel listed is away', async () => {
      const [set, absent] = [await failoverSet(), await startRedis()];
      await absent.stop();
      const daemon = await startReplayedDaemon(
        set.url.replace('//', `//127.0.0.1:${absent.port},`),
      );
      await daemon.current('slv');
      set.primary.process.child.kill('SIGSTOP');
      await expectWorkOn(client(set.replica.port), daemon);

      const { stdout } = await runVixd(['status', '--redis', `${set.url}-misspelt`]);
      expect(stdout).toMatch(/No Sentinel named a primary.*No such master/);
      expect(await daemon.up.stop()).toBe(0);
    });
  },
);

describe.skipIf(lacksCommand('redis-server'))('without Sentinel', LIMIT, () => {
  it('a demoted primary is reported, and left once its address leads to the new one', async () => {
    const [first, second, absent] = [await startRedis(), await startRedis(), await startRedis()];
    await absent.stop();
    // As with a DNS name or a load balancer, open connections stay where they are.
    let target = first;
    const address = createServer((socket) => {
      const upstream = connect(target.port, '127.0.0.1').on('error', () => socket.destroy());
      socket
        .on('error', () => upstream.destroy())
        .pipe(upstream)
        .pipe(socket);
    });
    await once(address.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(async () => {
      address.close();
      await Promise.all([first.stop(), second.stop()]);
    });
    const daemon = await startReplayedDaemon(
      `redis://127.0.0.1:${(address.address() as AddressInfo).port}`,
    );
    await daemon.current('slv');

    await client(first.port).replicaof('127.0.0.1', absent.port);
    await eventually('a stale curve', () => daemon.reader.get('curve').status === 'stale');
    await eventually('the cause', async () => /READONLY/.test((await daemon.problems()).join()));
    expect((await daemon.status()).problems[0]).toMatch(/read-only replica/);

    target = second;
    await expectWorkOn(client(second.port), daemon);
  });
});
