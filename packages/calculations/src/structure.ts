import { InputError } from '@vixd/market';
import { MOST_LEGS, parseStructure, priceStructure } from '@vixd/portfolio';
import { z } from 'zod';
import { calculation, repeated } from './calculation.ts';

/** What `vixd price` gives, less the model range, which takes seconds. */
export const structure = calculation({
  question: z.strictObject({ leg: repeated(MOST_LEGS) }),
  answer({ leg }, inputs) {
    const parsed = parseStructure(leg.join(','), inputs);
    const priced = 'reason' in parsed ? parsed : priceStructure(parsed, inputs);
    if ('reason' in priced) throw new InputError(`This cannot be priced: ${priced.reason}.`);
    return priced;
  },
});
