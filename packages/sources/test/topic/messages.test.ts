import { standardCalendar } from '@vixd/market';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkMapping } from '../../src/topic/mapping.ts';
import { MessageReader } from '../../src/topic/messages.ts';
import { MID_SESSION } from '../kit/index.ts';

const FIELDS = { symbol: 's', bid: 'px.b', ask: 'px.a', last: 'l' };
const FUTURE = { kind: 'future', symbol: 'VX', expiry: '2026-04-15' };

function read(messages, { fields = {}, ...rest } = {}) {
  const [listed, updates, notices] = [{}, [], []];
  const mapping = checkMapping({ topic: 't', fields: { ...FIELDS, ...fields }, ...rest }, 'm.yml');
  const reader = new MessageReader(mapping, {
    now: () => MID_SESSION,
    calendar: standardCalendar,
    list: (id, instrument) => Boolean((listed[id] = instrument)),
    update: (id, change) => updates.push(change),
    settle: (id, settlement) => updates.push(settlement),
    notice: (_, sentence) => notices.push(sentence),
  });
  for (const one of messages) {
    reader.read(Buffer.from(typeof one === 'string' ? one : JSON.stringify(one)), MID_SESSION);
  }
  return { listed: Object.values(listed), updates, notices };
}

describe("a desk's messages", () => {
  const px = { b: 18, a: 18.05 };

  it('name a contract by symbol, by a respelling or by fields', () => {
    const { listed } = read(
      [
        { s: 'VXJ26', px },
        { s: 'F.202604', px },
        { s: 'VX', e: 20260415, k: 0, r: '', px },
        { s: 'VIXW', e: '2026-03-11', k: '17.5', r: 'put', px },
      ],
      {
        fields: { expiry: 'e', strike: 'k', right: 'r' },
        symbols: [{ match: String.raw`F\.20(\d\d)04`, as: 'VXJ$1' }],
      },
    );
    const option = { root: 'VIXW', expiry: '2026-03-11', strike: 17.5, right: 'P' };
    expect(listed).toMatchObject([FUTURE, FUTURE, FUTURE, option]);
  });

  it("never give an option's price as its underlying's", () => {
    const { listed, notices } = read([{ s: 'VXX', e: '2026-03-20', px }], {
      fields: { expiry: 'e' },
    });
    expect([listed, notices.length]).toEqual([[], 1]);
  });

  it.each([
    1772726399,
    1772726399000,
    '1772726399000000',
    1772726399e9,
    '2026-03-05T10:59:59-05:00',
  ])('may be dated as %s', (t) => {
    const { updates } = read([{ s: 'VXX', t, px }], { fields: { time: 't' } });
    expect(updates).toMatchObject([{ time: MID_SESSION - 1000 }]);
  });

  it.each([
    ['has no zone', { t: '2026-03-05 10:59:59' }, 'with a zone'],
    ['is a date and time in digits', { t: 20260305105959 }, 'with a zone'],
    ['is ahead', { t: MID_SESSION + 3_600_000 }, 'in the future'],
    ['has a comma in a price', { px: { b: '18,05', a: 19 } }, 'their bid is no number'],
    ['has other fields', { px: undefined }, 'has no px.b'],
    ['has an unknown symbol', { s: 'VX?' }, "Add it to the mapping's symbols"],
  ])('skip one that %s, and say so', (_, fault, words) => {
    const good = { s: 'VXX', t: MID_SESSION, px };
    const { updates, notices } = read([[{ ...good, ...fault }, good]], { fields: { time: 't' } });
    expect(updates).toHaveLength(1);
    expect(notices).toEqual([expect.stringContaining(words)]);
  });

  it('lose a side that is left out, unless they are partial, and keep both through a trade', () => {
    const messages = [
      { s: 'VXX', px: { a: 3300 } },
      { s: 'VXX', l: 3290 },
    ];
    const stamp = { time: MID_SESSION, delaySeconds: 0 };
    expect(read(messages, { divideBy: 100 }).updates).toStrictEqual([
      { ...stamp, bid: undefined, ask: 33 },
    ]);
    expect(read(messages, { partial: true }).updates).toStrictEqual([{ ...stamp, ask: 3300 }]);
  });

  it('cannot make the reader throw, or give a price or a time that is no number', () => {
    const value = fc.oneof(
      fc.jsonValue(),
      fc.constantFrom('VXX', 'VIX', 'VXJ26', 'C', 20260415, MID_SESSION),
    );
    const keys = fc.constantFrom('s', 't', 'l', 'e', 'k', 'r', 'px.b', 'px.a', 'px');
    const message = fc
      .dictionary(keys, value)
      .map((rest) => ({ s: 'VXX', t: MID_SESSION, ...rest }));
    const fields = { time: 't', expiry: 'e', strike: 'k', right: 'r' };
    const copes = (messages) => {
      for (const change of read(messages, { fields }).updates) {
        expect(Object.values(change).every((one) => Number.isFinite(one ?? 0))).toBe(true);
      }
    };
    const messages = fc.array(fc.oneof(message, fc.string(), fc.json()));
    fc.assert(fc.property(messages, copes), { seed: 17, numRuns: 500 });
  });

  it('are skipped if over the limit', () => {
    const { updates, notices } = read([{ s: 'VXX', px, pad: 'x'.repeat(2 ** 20) }]);
    expect([updates, notices]).toEqual([[], [expect.stringContaining('over a megabyte')]]);
  });

  it('need a mapping whose faults are named', () => {
    expect(() => read([], { fields: { ask: undefined } })).toThrow(
      'm.yml: fields must have both bid and ask',
    );
    expect(() => read([], { symbols: [{ match: '(', as: '' }] })).toThrow('regular expression');
  });
});
