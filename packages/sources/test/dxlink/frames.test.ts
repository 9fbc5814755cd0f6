import { readFileSync } from 'node:fs';
import { standardCalendar } from '@vixd/market';
import { lacksRealData, realData } from '@vixd/testing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readInstruments } from '../../src/dxlink/dxfeed.ts';
import { passOn } from '../../src/dxlink/events.ts';
import { BadFrame, decodeEvents, inFrames, parseFrame } from '../../src/dxlink/frames.ts';
import { MID_SESSION } from '../kit/index.ts';

const SEEDED = { seed: 17, numRuns: 300 };

/** What the events tell the base. */
function callsOf(events) {
  const calls = [];
  const note = (id, change) => calls.push([id, change]);
  for (const event of events) passOn(event, { update: note, settle: note }, 0);
  return calls;
}

describe.skipIf(lacksRealData())("dxLink's recorded frames", () => {
  const framesOf = (name) =>
    readFileSync(realData(`feeds/dxlink/${name}.jsonl`), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const served = (frames) =>
    frames
      .filter(({ from }) => from === 'server')
      .map((one) => parseFrame(JSON.stringify(one.message)));
  const eventsOf = (frames, fields) =>
    served(frames).flatMap((one) =>
      one.type === 'FEED_DATA' ? decodeEvents(one.data, fields) : [],
    );

  it('give their prices and times, with NaN and a time of 0 as missing', () => {
    const frames = framesOf('frames');
    const { acceptEventFields } = frames.find((one) => one.message.type === 'FEED_SETUP').message;
    expect(callsOf(eventsOf(frames, acceptEventFields))).toEqual([
      ['AMZN', { last: 201.5417, time: 1748020169744, delaySeconds: 0 }],
      ['TSLA', { last: 340.89, time: 1748020169011, delaySeconds: 0 }],
      ['AAPL', { last: 196.1, time: 1748020168804, delaySeconds: 0 }],
      ['SPX', { last: 5931.91, time: 1748892788016, delaySeconds: 0 }],
      ['./ESU25P900:XCME', { delaySeconds: 0 }],
      ['NVDA', { bid: 131.66, ask: 131.67, delaySeconds: 0 }],
      ['PLTR', { bid: 124.05, ask: 124.07, delaySeconds: 0 }],
    ]);
    expect(served(frames).at(-1)).toMatchObject({ type: 'ERROR', error: 'BAD_ACTION' });
  });

  it("give those of tastytrade's guide, whose configuration names no fields", () => {
    const fields = { Trade: ['eventType', 'eventSymbol', 'price', 'dayVolume', 'size'] };
    expect(callsOf(eventsOf(framesOf('tastytrade-guide-exchange'), fields))).toEqual([
      ['SPY', { last: 559.36, delaySeconds: 0 }],
      ['BTC/USD:CXTALP', { last: 58356.71, delaySeconds: 0 }],
    ]);
  });
});

describe("dxLink's decoder", () => {
  const price = fc.oneof(fc.integer({ min: 1, max: 1e6 }), fc.constantFrom('NaN', 'Infinity'));
  const NAMES = ['eventType', 'eventSymbol', 'bidPrice', 'askPrice'];
  const order = fc.shuffledSubarray(NAMES, { minLength: NAMES.length });
  const quote = fc.record({
    eventType: fc.constant('Quote'),
    eventSymbol: fc.stringMatching(/^\.[A-Z]{3}\d{6}$/),
    bidPrice: price,
    askPrice: price,
  });
  const flat = (quotes, names) => quotes.flatMap((one) => names.map((name) => one[name]));

  it('reads back any batches in any order of fields, and in the full format', () => {
    const readsBack = (names, batches) => {
      const data = batches.flatMap((quotes) => ['Greeks', [1], 'Quote', flat(quotes, names)]);
      expect(decodeEvents(data, { Quote: names })).toEqual(batches.flat());
      expect(decodeEvents(batches.flat(), { Quote: names })).toEqual(batches.flat());
    };
    fc.assert(fc.property(order, fc.array(fc.array(quote)), readsBack), SEEDED);
  });

  it('refuses values that are out of step with their fields', () => {
    const refuses = (quotes, extra) => {
      const values = flat(quotes, [...NAMES, ...Array(extra).fill('askPrice')]);
      expect(() => decodeEvents(['Quote', values], { Quote: NAMES })).toThrow(BadFrame);
    };
    const extra = fc.integer({ min: 1, max: 8 });
    fc.assert(fc.property(fc.array(quote, { minLength: 1 }), extra, refuses), SEEDED);
  });

  it('meets any text with prices that are numbers, or with a refusal of the frame', () => {
    const types = fc.constantFrom('FEED_DATA', 'FEED_CONFIG', 'ERROR', 'SETUP', 'AUTH_STATE');
    const loose = fc.dictionary(
      fc.constantFrom(...NAMES),
      fc.oneof(fc.constant('Quote'), fc.jsonValue()),
    );
    const item = fc.oneof(
      fc.constantFrom('Quote', '__proto__', 'constructor'),
      fc.jsonValue(),
      loose,
    );
    const frame = fc.record({ type: types, data: fc.array(item), eventFields: fc.jsonValue() });
    const text = fc.oneof(
      fc.string(),
      fc.json(),
      frame.map((one) => JSON.stringify(one)),
    );
    const copes = (given) => {
      let events = [];
      try {
        const parsed = parseFrame(given);
        if (parsed?.type === 'FEED_DATA') events = decodeEvents(parsed.data, { Quote: NAMES });
      } catch (error) {
        expect(error).toBeInstanceOf(BadFrame);
      }
      for (const [, { bid = 0, ask = 0 }] of callsOf(events)) {
        expect([bid, ask].every(Number.isFinite)).toBe(true);
      }
    };
    fc.assert(fc.property(text, copes), { ...SEEDED, numRuns: 2000 });
  });

  it('cuts any subscriptions into frames under 8 KB, and loses none', () => {
    const subscription = fc.record({
      type: fc.constant('Quote'),
      symbol: fc.string({ unit: 'binary' }),
    });
    const fits = (all) => {
      expect(inFrames(all).flat()).toEqual(all);
      for (const add of inFrames(all)) {
        const frame = JSON.stringify({ type: 'FEED_SUBSCRIPTION', channel: 1, add });
        expect(Buffer.byteLength(frame)).toBeLessThan(8192);
      }
    };
    const many = fc.array(subscription, { maxLength: 800, size: 'max' });
    fc.assert(fc.property(many, fits), { ...SEEDED, numRuns: 20 });
  });

  it('takes a close for a settlement only if it is preliminary or final', () => {
    const summary = { eventType: 'Summary', eventSymbol: '/VXH26:XCBF', dayId: 20517 };
    const previous = {
      prevDayId: 20516,
      prevDayClosePrice: 18.1504,
      prevDayClosePriceType: 'FINAL',
    };
    const today = { dayClosePrice: 18.3, dayClosePriceType: 'REGULAR' };
    expect(callsOf([{ ...summary, ...previous, ...today }])).toEqual([
      ['/VXH26:XCBF', { date: '2026-03-04', price: 18.1504 }],
    ]);
  });
});

describe("a dxFeed customer's list of instruments", () => {
  const read = (text) =>
    readInstruments(text, { now: () => MID_SESSION, calendar: standardCalendar });

  it('may be bare symbols, and names what it cannot read', () => {
    const { listings, unread } = read(
      'VIX\r\n/VXM26:XCBF\n\n.VIXW260311P17.5, .VXX1260320C9\n/VX?\n',
    );
    expect(Object.fromEntries(listings)).toMatchObject({
      '/VXM26:XCBF': { kind: 'future', symbol: 'VX', expiry: '2026-06-17' },
      '.VIXW260311P17.5': { root: 'VIXW', expiry: '2026-03-11', strike: 17.5, right: 'P' },
      '.VXX1260320C9': { root: 'VXX1', expiry: '2026-03-20', strike: 9, right: 'C' },
    });
    expect(unread).toEqual(['/VX?']);
  });

  it("may be profiles, whose spreads and single exchanges' quotes are left out", () => {
    const { listings } = read(
      [
        '#FUTURE::=TYPE,SYMBOL,DESCRIPTION,EXPIRATION',
        'FUTURE,/ESH26:XCME,"E-mini, March",2026-03-20',
        '#SPREAD::=TYPE,SYMBOL',
        'SPREAD,=/VXJ26:XCBF-/VXH26:XCBF',
        '#OPTION::=TYPE,SYMBOL',
        'OPTION,.VIX260318C20&C',
      ].join('\n'),
    );
    expect(listings).toEqual([
      ['/ESH26:XCME', { kind: 'future', symbol: 'ES', expiry: '2026-03-20' }],
    ]);
  });
});
