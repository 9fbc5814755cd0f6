import { InputError } from '@vixd/market';
import { MOST_LEGS, parseStructure, priceStructure } from '@vixd/portfolio';
import { z } from 'zod';
import { calculation, repeated } from './calculation.ts';
import { format, inFormat } from './csv-answer.ts';

const HEADERS = {
  legs: [
    ...['quantity', 'product', 'bid', 'ask', 'price', 'tradePrice', 'multiplier', 'value', 'vol'],
    ...['delta', 'gamma', 'vega', 'theta', 'equityDelta', 'equityGamma', 'equityVega'],
    ...['status', 'doubt'],
  ],
  payoff: ['underlying', 'level', 'today', 'expiry', 'status'],
};

/** What `vixd price` gives, less the model range, which takes seconds. */
export const structure = calculation({
  question: z.strictObject({
    leg: repeated(MOST_LEGS),
    format,
    table: z.enum(['legs', 'payoff']).default('legs'),
  }),
  answer({ leg, format, table }, inputs) {
    const parsed = parseStructure(leg.join(','), inputs);
    const priced = 'reason' in parsed ? parsed : priceStructure(parsed, inputs);
    if ('reason' in priced) throw new InputError(`This cannot be priced: ${priced.reason}.`);
    const { legs, payoff, status } = priced;
    const points = payoff?.points.map((one) => ({ underlying: payoff.underlying, ...one, status }));
    const rows = table === 'legs' ? legs.map((one) => ({ ...one })) : (points ?? []);
    return inFormat(format, priced, () => ({
      name: `structure-${table}`,
      header: HEADERS[table],
      rows,
    }));
  },
});
