import { describe, expect, it } from 'vitest';
import { marketStateOf, riskConfigSchema, tradedNow } from '../src/index.ts';
import { APRIL, bookOf, calendar, futuresQuotes, MARCH, recordsOf } from './markets.ts';

describe('trades that are done now', () => {
  const settled = (expiry, date, last) => ({
    kind: 'settlement',
    symbol: 'VX',
    expiry,
    date,
    last,
  });
  const records = recordsOf(
    futuresQuotes('2026-03-18T16:00Z', { [APRIL]: 21 }, [
      { ...settled(APRIL, '2026-03-17', 20), time: Date.parse('2026-03-17T20:00Z') },
      settled(MARCH, MARCH, 19),
    ]),
  );
  const inputs = { records, state: marketStateOf(records), calendar };
  const traded = (...rows) =>
    tradedNow([bookOf(rows, MARCH)], { ...inputs, config: riskConfigSchema.parse({}) })[0]
      .positions;

  it('take their mark, unless they have a price', () => {
    const row = { symbol: `VX:${APRIL}`, quantity: 1 };
    expect(traded(row, { ...row, price: 20.5 })).toMatchObject([{ price: 21 }, { price: 20.5 }]);
  });

  it('cannot be in a contract that settled this morning', () => {
    const [{ instrument }] = traded({ symbol: `VX:${MARCH}`, quantity: 1, price: 5 });
    expect(instrument).toEqual({ reason: 'it has expired, and cannot trade' });
  });
});
