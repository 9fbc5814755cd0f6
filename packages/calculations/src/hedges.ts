import { suggestHedges, withTrades } from '@vixd/portfolio';
import { z } from 'zod';
import { calculation, parameter } from './calculation.ts';
import { bookNamed, findBook, setupOf, valueBooks } from './desk-books.ts';

export const hedges = calculation({
  question: z.strictObject({ book: parameter.optional() }),
  answer(question, inputs, risk) {
    const { name, stored } = findBook(question.book, risk);
    const [setup, desk] = [setupOf(stored), withTrades(stored.books, [])];
    const book = bookNamed(name, desk);
    const { records, state, assess } = valueBooks([book], inputs, {
      stored,
      setup,
      pricesOnly: true,
    });
    const verdict = assess(book, desk);
    return suggestHedges(book, { ...setup, records, state, verdict });
  },
});
