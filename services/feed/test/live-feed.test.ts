import { withDesk } from '@vixd/desk';
import { commonSettings, createContext } from '@vixd/service';
import { eventually, lacksCommand, startRedis } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startLiveFeed } from '../src/index.ts';

const NOW = Date.parse('2026-03-05T16:00:00Z');

/** A feed whose one source quotes one product. */
async function startQuoting(redisUrl: string, symbol: string, delaySeconds: number) {
  const context = await withDesk(
    createContext(commonSettings.parse({ redisUrl, logLevel: 'silent' })),
  );
  const sent = [];
  const open = async (link) => {
    link.list(symbol, { kind: 'etp', symbol });
    link.update(symbol, { bid: 30, ask: 30.02, delaySeconds });
  };
  const wanted = { indices: [], futures: [], etps: [symbol], options: [] };
  const feed = startLiveFeed(
    { ...context, now: () => NOW },
    {
      sources: [{ name: symbol.toLowerCase(), adapter: { open }, wanted, secrets: [] }],
      sink: { send: async (quotes) => void sent.push(...quotes), close: async () => undefined },
      usesRedis: true,
      feedQuotes: 'auto',
    },
  );
  onTestFinished(() => feed.stop());
  await eventually('its quote', () => sent.length > 0);
  return { feed, sent };
}

describe.skipIf(lacksCommand('redis-server'))('feeds that share a Redis', () => {
  it("take their delayed quotes out at another's first live one", async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const delayed = await startQuoting(redis.url, 'VXX', 900);
    const live = await startQuoting(redis.url, 'UVXY', 0);
    await eventually('the withdrawal', () => delayed.sent.length > 1);
    const terms = { kind: 'etp', symbol: 'VXX', time: NOW - 900_000, delaySeconds: 900 };
    expect(delayed.sent).toEqual([{ ...terms, bid: 30, ask: 30.02 }, terms]);
    expect(delayed.feed.states()[0].supplies).toEqual([]);
    expect(live.sent).toHaveLength(1);
  });
});
