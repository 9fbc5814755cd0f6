// Position files whose right result shows only once they are priced.
import { fileURLToPath } from 'node:url';
import { runVixd } from '@vixd/testing';
import { expect, it } from 'vitest';

const root = fileURLToPath(new URL('../../../', import.meta.url));
const input = (name: string) => `${root}test/files/quotes/${name}`;

async function risk(name: string, { market = 'market.jsonl', config = '' } = {}) {
  const positions = `${root}packages/formats/test/brokers/positions-${name}.csv`;
  const flags = ['--positions', positions, ...(config ? ['--config', input(config)] : [])];
  const { code, stdout, stderr } = await runVixd(['risk', input(market), ...flags, '--json']);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

it.each([
  ['vix-option-strike-x1000', /times the forward/],
  ['friday-vix-option', /no VIX option expires on 2026-10-16/],
  ['thinkorswim-adjusted-option', /adjusted contract/],
])('degrades %s', async (name, reason) => {
  expect(await risk(name)).toMatchObject({
    status: 'degraded',
    positions: [{ reason: expect.stringMatching(reason) }],
  });
});

it.each([
  ['book-letter-case', 'limit-on-carry.yml'],
  ['book-capital', 'limit-on-carry.yml'],
  ['average-cost-column', 'limit-stop-loss.yml'],
])('finds that %s breaches %s', async (name, config) => {
  expect((await risk(name, { config })).limits).toMatchObject([{ breached: true }]);
});

it('still holds an option on its last trading day', async () => {
  const market = 'market-last-trading-day.jsonl';
  expect((await risk('last-trading-day-as-expiry', { market })).netDelta).toBeGreaterThan(1000);
});

it('prices every spelling but the generic tickers, and sets none apart', async () => {
  const { positions, otherHoldings } = await risk('symbol-spellings');
  const unpriced = positions.filter(({ price }) => price === null).map(({ symbol }) => symbol);
  expect([unpriced, otherHoldings]).toEqual([['VX1!', 'UX1 Index', 'VXc1'], []]);
});
