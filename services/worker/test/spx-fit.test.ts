import { recordKey } from '@vixd/records';
import { lacksCommand, startRedis } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readSpxFit } from '../src/newest-fit.ts';

describe.skipIf(lacksCommand('redis-server'))("SPX's published fit", () => {
  it('comes with its own time and status, and only when both of its records are of one fit', async () => {
    const server = await startRedis();
    const redis = new Redis(server.url);
    onTestFinished(async () => {
      redis.disconnect();
      await server.stop();
    });
    const asOf = '2026-03-05T15:00:03.000Z';
    const publish = (name, snapshot) =>
      redis.set(
        recordKey(name),
        JSON.stringify({ seq: 1, asOf, snapshot, status: 'stale', reasons: [] }),
      );

    expect(await readSpxFit(redis)).toBeUndefined();
    await Promise.all([publish('smiles:SPX', 'new'), publish('local-vol:SPX', 'old')]);
    expect(await readSpxFit(redis)).toBeUndefined();
    await publish('local-vol:SPX', 'new');
    expect(await readSpxFit(redis)).toMatchObject({
      marketTime: Date.parse(asOf),
      smiles: { status: 'stale' },
    });
  });
});
