import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatEvent, isMarketQuote } from '@vixd/market';
import { lacksCommand, runVixd } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { isUsual, recordsOf } from './kit/conformance.ts';
import { sessionClock, startDaemon } from './kit/daemon.ts';
import { StandInMarket } from './kit/index.ts';

describe.skipIf(lacksCommand('redis-server'))('vixd up --watch', () => {
  it("gives the simulator's fair value from a dropped file and the commands that it prints", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'vixd-inbox-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const market = new StandInMarket();
    const quotes = market.events.filter((quote) =>
      isMarketQuote(quote)
        ? isUsual(quote) && ['VIX', 'VX', 'VXX'].includes(quote.symbol)
        : quote.kind === 'rate',
    );
    const env = { ...sessionClock().env, VIXD_STALE_AFTER_SECONDS: '600' };
    const daemon = await startDaemon(['--watch', folder], env);
    writeFileSync(join(folder, 'chain.jsonl'), `${quotes.map(formatEvent).join('\n')}\n`);
    await daemon.vixd.printed(/vixd close VXX .+\n/);

    const asked = [...daemon.vixd.stdout.matchAll(/vixd close (\S+) (\S+) /g)];
    expect(asked.map(([, symbol]) => symbol)).toEqual(['VX:2026-03-18', 'VX:2026-04-15', 'VXX']);
    expect((await daemon.command('status')).stdout).toContain('vixd close VXX 2026-03-04');
    await daemon.command('close', 'VXX', '2026-03-04', '33');
    for (const [, name, date] of asked) {
      const { last } = market.events.find(
        (one) => one.date === date && [one.symbol, one.expiry].filter(Boolean).join(':') === name,
      );
      const { stdout } = await daemon.command('close', name, date, `${last}`);
      expect(stdout).toContain(
        name === 'VXX' ? 'in place of 33' : `holds ${last} as the settlement`,
      );
    }
    const closes = market.events.filter((quote) => 'date' in quote);
    const { fairValue } = (await recordsOf([...closes, ...quotes]))['etp:VXX'];
    await daemon.record('etp:VXX', (record) => Math.abs(record.fairValue - fairValue) < 1e-9);
    await daemon.vixd.printed(/Nothing more is needed/);
  });

  it.each([
    [['VXX', '2026-03-04', '32,86'], 'must be a number above zero'],
    [['VXX', '2026-03-01', '32'], 'The close before it was on 2026-02-27'],
    [['VXX', '2026-03-05', '32'], 'has yet to close'],
    [['VXG26', '2026-03-04', '18'], 'had expired by then'],
    [['VIX', '2026-03-04', '18'], 'nor a known product'],
  ])('refuses vixd close %s', async (words, fault) => {
    const args = ['close', ...words, '--redis', 'redis://127.0.0.1:1'];
    const { code, stderr } = await runVixd(args, { env: sessionClock().env });
    expect([code, stderr]).toEqual([2, expect.stringContaining(fault)]);
  });
});
