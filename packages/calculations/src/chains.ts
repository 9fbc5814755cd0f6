import {
  chainOf,
  chainTable,
  findExpiries,
  quotedExpiries,
  rankEdges,
  rankingTable,
} from '@vixd/edge';
import { Market, Valuer } from '@vixd/portfolio';
import { RANKING_ORDERS, unavailable, verdictOf } from '@vixd/records';
import { z } from 'zod';
import { calculation, parameter } from './calculation.ts';
import { format, inFormat } from './csv-answer.ts';

const [USUALLY_RANKED, MOST_RANKED] = [100, 2000];

/** The chains that there are. */
export const expiries = calculation({
  question: z.strictObject({}),
  answer(_, { records }) {
    const names = quotedExpiries(records).map(({ name }) => name);
    const verdict =
      names.length > 0 ? verdictOf([]) : unavailable('No options are quoted and fitted.');
    return { expiries: names, ...verdict };
  },
});

export const chain = calculation({
  question: z.strictObject({ root: parameter, expiry: parameter, format }),
  answer({ root, expiry, format }, { records, state, config, calendar, products }) {
    const valuer = new Valuer(new Market(state, config, { calendar, products }));
    const found = chainOf(findExpiries(records, root, expiry)[0], records, valuer);
    const name = `chain-${found.root}-${expiry}`;
    return inFormat(format, found, () => ({ name, ...chainTable([found]) }));
  },
});

export const edges = calculation({
  question: z.strictObject({
    root: parameter.optional(),
    order: z.enum(RANKING_ORDERS).default('errorBars'),
    limit: z.coerce.number().int().min(1).max(MOST_RANKED).optional(),
    format,
  }),
  answer(
    { root, order, format, limit = format === 'csv' ? MOST_RANKED : USUALLY_RANKED },
    { records },
  ) {
    const ranked = root === undefined ? quotedExpiries(records) : findExpiries(records, root);
    const ranking = rankEdges(ranked, records, { order, limit });
    return inFormat(format, ranking, () => ({ name: 'edges', ...rankingTable(ranking) }));
  },
});
