import { expect, it } from 'vitest';
import { APRIL, assess, futuresQuotes, recordsOf } from '../../portfolio/test/markets.ts';
import { WHAT_IF_TABLES } from '../src/answer-tables.ts';

it("lists a limit that matches nothing among a what-if's limits", () => {
  const records = recordsOf(futuresQuotes('2026-03-05T15:00Z', { [APRIL]: 20 }));
  const limits = [{ name: 'Misspelt', figure: 'delta', book: 'mian', max: 0 }];
  const risk = assess(records, { [`VX:${APRIL}`]: 1 }, { limits });
  expect([...WHAT_IF_TABLES.limits.rows({ before: risk, after: risk })]).toMatchObject([
    { limit: 'Misspelt', outcome: 'unmatched', unknown: expect.stringMatching(/no book "mian"/) },
  ]);
});
