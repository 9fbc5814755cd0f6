import { calibrateSnapshot } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import {
  instrumentId,
  isMarketQuote,
  MINUTE_MS,
  snapshotOf,
  standardCalendar,
  type MarketQuote,
  type Quote,
} from '@vixd/market';
import { eventually } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { Timing } from '../../src/base/timing.ts';
import { configureSource } from '../../src/settings.ts';
import type { Source } from '../../src/source.ts';
import { StandInMarket } from './market.ts';
import { runSource } from './run.ts';
import type { StartStandIn } from './stand-in.ts';

export interface SourceUnderTest {
  source: Source;
  start: StartStandIn;
  /** The instruments that it subscribes to, if not all that the simulator quotes. */
  only?: (quote: MarketQuote) => boolean;
  /** False if the vendor has none. */
  hasSettlements?: boolean;
}

/** The simulator may quote more than a source subscribes to by default. */
export const isUsual = ({ symbol }: MarketQuote) => !['SPX', 'ES', 'SPY'].includes(symbol);

/** What every source must do. Call it from one test file of the source's own. */
export function describeSource(title: string, subject: SourceUnderTest): void {
  const { source, start, only = isUsual, hasSettlements = true } = subject;

  async function connect(timing?: Partial<Timing>) {
    const market = new StandInMarket();
    const standIn = await start(market);
    onTestFinished(() => standIn.close());
    const run = runSource(source, standIn.env, { now: market.now, timing });
    await run.catchesUp(market, only);
    return { market, standIn, run };
  }

  describe(title, () => {
    it("gives the smiles and fair values of the simulator's own events", async () => {
      const { market, run } = await connect();
      market.advance(20_000);
      await run.catchesUp(market, only);
      const isSupplied = (quote: Quote) =>
        isMarketQuote(quote) || (hasSettlements && quote.kind === 'settlement');
      if (hasSettlements) {
        await expect
          .poll(() => run.sent.filter(({ kind }) => kind === 'settlement'), { timeout: 60_000 })
          .toEqual(expect.arrayContaining(market.settlements.filter(isSettledBy(market))));
      }
      const anchors = market.events.filter((quote) => !isSupplied(quote));
      const own = market.events.filter((quote) => !isMarketQuote(quote) || only(quote));
      expectSameFigures(await recordsOf([...anchors, ...run.sent]), await recordsOf(own));
    });

    const faults = {
      drop: 'a dropped connection',
      expireSession: 'an expired session',
      goSilent: 'a connection that falls silent',
    } as const;
    for (const [fault, name] of Object.entries(faults)) {
      it(`recovers from ${name}, and dates no old price anew`, async () => {
        const { market, standIn, run } = await connect(
          fault === 'goSilent' ? { silenceMs: 3000 } : {},
        );
        const [brokenAt, { failures }] = [market.now(), run.state()];
        standIn[fault]();
        await eventually('the fault to be seen', () => run.state().failures > failures);
        const sentBefore = run.sent.length;
        market.advance(6 * MINUTE_MS);
        await run.catchesUp(market, only);
        await run.reaches('connected');

        const truth = new Map(market.quotes.map((quote) => [instrumentId(quote), quote]));
        const anew = run.sent.slice(sentBefore).filter(isMarketQuote);
        const isOld = (quote: MarketQuote) =>
          ['bid', 'ask', 'last'].some(
            (side) => side in quote && quote[side] !== truth.get(instrumentId(quote))?.[side],
          );
        expect(anew.filter(({ time }) => time > brokenAt).length).toBeGreaterThan(0);
        expect(anew.filter((quote) => quote.time > brokenAt && isOld(quote))).toEqual([]);
      });
    }

    it('stops at refused credentials, and shows no secret', async () => {
      const { standIn, run } = await connect();
      standIn.refuseLogins();
      standIn.drop();
      expect((await run.reaches('refused')).reason).toMatch(/\w/);
      await run.finished;
      const shown = JSON.stringify([run.state(), run.logLines, run.sent]);
      for (const secret of configureSource(source, standIn.env).secrets) {
        expect(shown).not.toContain(secret);
      }
    });
  });
}

/** A future that has expired is no longer subscribed to. */
function isSettledBy(market: StandInMarket) {
  const trading = new Set(market.quotes.filter(isUsual).map(instrumentId));
  return ({ symbol, expiry }) => trading.has(`future:${symbol}:${expiry}`);
}

export function recordsOf(quotes: Quote[]) {
  const setup = { desk: deskConfigSchema.parse({}), calendar: standardCalendar, now: () => 0 };
  return calibrateSnapshot(snapshotOf(quotes)!, setup);
}

/** Both sets of records must be sound, and agree in each fair value and each option's model price. */
export function expectSameFigures(actual, expected, digits = 8): void {
  const names = Object.keys(expected).filter((name) => /^(smiles|etp):/.test(name));
  expect(names).toEqual(expect.arrayContaining(['smiles:VIX', 'smiles:VXX', 'etp:VXX']));
  const figuresOf = ({ fairValue, slices }) =>
    slices?.flatMap(({ quotes }) => quotes.map(({ model }) => model)) ?? [fairValue];
  for (const name of names) {
    expect(actual[name]?.status, name).toBe(expected[name].status);
    const close = figuresOf(expected[name]).map((one) => one && expect.closeTo(one, digits));
    expect(figuresOf(actual[name]), name).toEqual(close);
  }
  expect(actual['etp:VXX']).toMatchObject({ status: 'ok', fairValue: expect.any(Number) });
  expect(actual['smiles:VIX'].status).toBe('ok');
}
