import { Registry } from 'prom-client';
import { expect, it } from 'vitest';
import { registerMetrics } from '../src/metrics.ts';

it("counts the feed's silence from start-up until the first quote", async () => {
  const [registry, quotes] = [new Registry(), { lastReceivedAt: null }];
  let now = Date.parse('2026-03-05T15:00Z');
  const sources = { isLeading: () => true, records: () => new Map(), now: () => now };
  registerMetrics(registry, { ...sources, status: () => ({ quotes }) });
  const silence = () => registry.getSingleMetricAsString('vixd_feed_silence_seconds');
  now += 90_000;
  expect(await silence()).toMatch(/seconds 90$/);
  quotes.lastReceivedAt = '2026-03-05T15:01:25Z';
  expect(await silence()).toMatch(/seconds 5$/);
});
