import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatEvent, isoTime } from '@vixd/market';
import type { Published } from '@vixd/records';
import { eventually, lacksCommand, startRedis, startVixd } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { opening, summerDays } from '../../../packages/etp/test/summer-2024.ts';

/** Six weeks then take a few seconds, which is slow enough for most mornings to be published. */
const SPEED = '500000';

describe.skipIf(lacksCommand('redis-server'))('the daemon, unattended for six weeks', () => {
  it("carries VXX's one anchor across two expiries, two holidays and a split", async () => {
    const days = summerDays();
    const batches = days.flatMap((day) => [day.morning, day.lastQuotes, day.settled]).slice(0, -2);
    const folder = mkdtempSync(join(tmpdir(), 'vixd-summer-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const file = join(folder, 'summer.jsonl');
    writeFileSync(file, [...opening, ...batches.flat()].map(formatEvent).join('\n'));

    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const subscriber = new Redis(redis.url);
    onTestFinished(() => subscriber.disconnect());
    // VXX's own quote is the last of each morning, so a record that has it has the futures too.
    const mornings = new Map<string, Published<'etp:VXX'>>();
    subscriber.on('message', (_, message) => {
      const record: Published<'etp:VXX'> = JSON.parse(message);
      const isFirst = record.asOf === record.marketPriceAsOf && !mornings.has(record.asOf);
      if (isFirst) mornings.set(record.asOf, record);
    });
    await subscriber.subscribe('vixd:v1:etp:VXX');

    const daemon = startVixd([
      'up',
      '--replay',
      file,
      '--speed',
      SPEED,
      '--redis',
      redis.url,
      '--port',
      '0',
    ]);
    onTestFinished(async () => void (await daemon.stop()));
    const dayAt = new Map(days.map((day) => [isoTime(day.morning[0].time), day]));
    await eventually('the last morning', () => mornings.has([...dayAt.keys()].at(-1)!));

    // A busy daemon skips to the newest quotes, but the last morning depends on every close before it.
    for (const [asOf, record] of mornings) {
      const { fairValue, frontWeight } = dayAt.get(asOf)!;
      expect(record, asOf).toMatchObject({
        fairValue: expect.closeTo(fairValue, 8),
        premium: expect.closeTo(0, 8),
        anchor: { date: '2024-06-13' },
      });
      expect(record.holdings[0].weight, asOf).toBeCloseTo(frontWeight, 12);
    }
  });
});
