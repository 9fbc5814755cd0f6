import { describe, expect, it } from 'vitest';
import {
  dayLeadingTo,
  descriptorOf,
  FAMILIES,
  familyOf,
  historyKey,
  historySampleOf,
  historySlot,
  isInside,
  isRecordName,
  leaseRole,
  markDegraded,
  markStale,
  membersOf,
  recordKey,
  unavailable,
  verdictOf,
} from '../src/index.ts';

describe('names', () => {
  it.each(['curve', 'status', 'smiles:VIX', 'local-vol:VXX', 'etp:UVXY', 'risk:a:b\nc'])(
    '%j is a record',
    (name) => expect(isRecordName(name)).toBe(true),
  );

  it.each([
    '',
    'smiles',
    'smiles:',
    'curve:VIX',
    'positions',
    'lease:risk',
    'risk-state:risk',
    'toString',
  ])('%j is not', (name) => expect(isRecordName(name)).toBe(false));

  it('give the documented keys', () => {
    expect(recordKey('etp:VXX')).toBe('vixd:v1:etp:VXX');
    expect(historyKey('curve')).toBe('vixd:v1:history:curve');
    expect(familyOf('risk:a:b')).toBe('risk');
    expect(leaseRole('risk:a/b/1f-2')).toBe('risk:a/b');
  });

  it("list one family's members", () => {
    const records = {
      'etp:VXX': 1,
      curve: 2,
      'risk:etp:x': 3,
      'etp:SVXY': 4,
      'etp:XIV': undefined,
    };
    expect(membersOf(records, 'etp')).toEqual([
      ['VXX', 1],
      ['SVXY', 4],
    ]);
  });
});

describe.each(Object.entries(FAMILIES))('the descriptor of %s', (family, descriptor) => {
  it('names only what its schema has', () => {
    const { schema, history = [], empty, hasMembers } = descriptor;
    expect(descriptorOf(hasMembers ? `${family}:X` : family)).toBe(descriptor);
    expect(Object.keys(schema.shape)).toEqual(expect.arrayContaining([...history]));
    if (empty) expect(schema.parse(empty)).toEqual(empty);
  });
});

describe('a verdict', () => {
  it('only ever gets worse, and repeats no reason', () => {
    expect(markDegraded(verdictOf([])).status).toBe('ok');
    const degraded = markDegraded(verdictOf(['a']), 'a', 'b');
    expect(degraded).toMatchObject({ status: 'degraded', reasons: ['a', 'b'] });
    const stale = markStale(degraded, 'old');
    expect(markDegraded(stale, 'c')).toMatchObject({
      status: 'stale',
      reasons: ['old', 'a', 'b', 'c'],
    });
    expect(markStale(unavailable('none'), 'old').status).toBe('unavailable');
  });
});

describe('inside bid-ask', () => {
  it('forgives rounding, and no more', () => {
    expect(isInside({ bid: 0.1, ask: 0.3, model: 0.1 + 0.2 })).toBe(true);
    expect(isInside({ bid: 0.1, ask: 0.3, model: 0.300001 })).toBe(false);
    expect(isInside({ bid: 0.1, ask: 0.3, model: 0.099999 })).toBe(false);
    expect(isInside({ bid: 0.1, ask: 0.3, model: NaN })).toBe(false);
  });
});

describe("the day's history", () => {
  const at = (asOf, origin = 'live') => ({ asOf, origin, status: 'ok' });

  it('samples current figures only, with null for an unknown one', () => {
    const record = { ...at('2026-03-05T15:00:00Z'), fairValue: 30, leverage: 1 };
    expect(historySampleOf('etp:VXX', record).values).toEqual({ fairValue: 30, marketPrice: null });
    expect(historySampleOf('etp:VXX', { ...record, status: 'stale' })).toBeUndefined();
    expect(historySampleOf('smiles:VIX', record)).toBeUndefined();
  });

  it('has one slot for each ten seconds of a day', () => {
    const times = ['2026-03-05T00:00:09Z', '2026-03-05T23:59:59Z', '2026-03-06T00:00:00Z'];
    expect(times.map((time) => historySlot(at(time)))).toEqual([0, 8639, 0]);
  });

  it('runs from midnight in New York to the record, in its own origin', () => {
    const [lastNight, morning, noon, later] = ['04:59', '14:30', '17:00', '17:01'].map((time) =>
      at(`2026-03-05T${time}:00Z`),
    );
    const ring = [later, noon, lastNight, at(morning.asOf, 'replay'), morning];
    expect(dayLeadingTo(noon, ring)).toEqual([morning, noon]);
  });
});
