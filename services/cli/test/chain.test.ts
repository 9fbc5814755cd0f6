import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { paperDay, PROJECT_ROOT, runVixd } from '@vixd/testing';
import { describe, expect, it } from 'vitest';

const MARKET = join(PROJECT_ROOT, 'data/sample/market.jsonl');
const json = async (args, options?) =>
  JSON.parse((await runVixd([...args, '--json'], options)).stdout);

describe('vixd chain', () => {
  it('gives each contract the sensitivities that vixd risk gives it', async () => {
    const tables = await Promise.all(['VIX', 'vxx'].map((root) => json(['chain', MARKET, root])));
    const quotes = tables.flatMap(({ chains }) => chains[1].quotes);
    const input = ['symbol,quantity', ...quotes.map(({ instrument }) => `${instrument},1`)].join(
      '\n',
    );
    const risk = await json(['risk', MARKET, '--positions', '-'], { input });
    const { positions } = risk['risk:main'] ?? risk;
    const risks = ({ delta, gamma, vega, theta, bid, ask }) => ({
      delta,
      gamma,
      vega,
      theta,
      bid,
      ask,
    });
    expect(quotes.length).toBeGreaterThan(50);
    expect(quotes.map(risks)).toEqual(positions.map(risks));
  });

  it('ranks a mispriced quote, and gives a header even when there is none', async () => {
    const lines = readFileSync(MARKET, 'utf8').trim().split('\n');
    const call = lines
      .map((line) => JSON.parse(line))
      .findLast((one) => one.expiry === '2026-04-15' && one.strike === 22 && one.right === 'C');
    const rich = { ...call, bid: call.bid + 0.5, ask: call.ask + 0.5 };
    const [clean, planted] = await Promise.all([
      runVixd(['chain', MARKET, '--csv']),
      runVixd(['chain', '-'], { input: [...lines, JSON.stringify(rich)].join('\n') }),
    ]);
    expect(clean.stdout).toMatch(/^instrument,symbol,.*,edgeDollars,.*,status,reason\n$/);
    expect(planted.stdout).toMatch(
      /VIX:2026-04-15:22C .* 4\d\.\d\d .* sell\? degraded \[1\]\n +\[1\] It/,
    );
  });

  it('names the expiries that there are when asked for another', async () => {
    const { code, stderr } = await runVixd(['chain', paperDay('2019-11-07'), 'VIX:2019-12-19']);
    expect(code).toBe(2);
    expect(stderr).toMatch(/No VIX options of 2019-12-19 are quoted. There are .*2019-12-18/);
  });
});
