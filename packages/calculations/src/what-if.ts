import { InputError } from '@vixd/market';
import {
  emptyBook,
  legsOf,
  MOST_LEGS,
  parseStructure,
  settlesAt,
  TOTAL_BOOK,
  totalOf,
  tradePrices,
  withTrades,
  type Structure,
  type Valuer,
} from '@vixd/portfolio';
import { verdictIn, type Assessed, type Risk, type RiskSummary, type WhatIf } from '@vixd/records';
import { z } from 'zod';
import { calculation, parameter, repeated, type CalculationInputs } from './calculation.ts';
import { bookNamed, findBook, setupOf, valueBooks } from './desk-books.ts';

const IN_NO_BOOK =
  "The trade is in the total only. Name the book that it would go to, to check that book's limits.";

export const whatIf = calculation({
  question: z.strictObject({ book: parameter.optional(), leg: repeated(MOST_LEGS) }),
  answer: ({ leg, book }, inputs, risk) => compare(leg, findBook(book, risk), inputs),
});

function compare(
  written: string[],
  { name, stored }: ReturnType<typeof findBook>,
  inputs: CalculationInputs,
): Assessed<WhatIf> {
  const setup = setupOf(stored);
  const { calendar } = setup;
  const tradeDate = calendar.tradeDate(inputs.state.time);
  const structure = parseStructure(written.join('\n'), { tradeDate, calendar });
  if ('reason' in structure) throw refusal(structure.reason);
  const legs = legsOf(structure).map((leg) => ({ ...leg, book: name }));

  // Both desks come from one list, so that they share its contracts.
  const merged = withTrades(stored.books, [{ ...emptyBook(name), positions: legs }]);
  const trades = bookNamed(name, merged).positions.slice(-legs.length);
  const before = stored.books.map(({ positions: { length } }, index) => {
    return { ...merged[index], positions: merged[index].positions.slice(0, length) };
  });
  const isInNoBook = merged.length > before.length;
  const after = isInNoBook ? before : merged;
  const hasTotal = before.length > 1 && before.every((book) => book.name !== TOTAL_BOOK);
  const whole = totalOf(before);
  const pairs = [
    ...(isInNoBook ? [] : [[bookNamed(name, before), bookNamed(name, merged)]]),
    ...(hasTotal ? [[whole, { ...totalOf(merged), members: whole.members }]] : []),
  ];

  const { valuer, stress, assess } = valueBooks(pairs.flat(), inputs, { stored, setup });
  // No slow figure depends on a row's price, so a leg that has none can now take its mark.
  pricesOf(structure, valuer).forEach((price, index) => (trades[index].price = price));
  const [own, total] = pairs.map(([without, having], index) => ({
    before: assess(without, before, stress[2 * index]),
    after: assess(having, after, stress[2 * index + 1]),
  }));
  const verdict = verdictIn(own.after);
  return {
    book: name,
    trades: own.after.positions.slice(-legs.length),
    before: summaryOf(own.before),
    after: summaryOf(own.after),
    total: total && { before: summaryOf(total.before), after: summaryOf(total.after) },
    ...verdict,
    notes: isInNoBook ? [IN_NO_BOOK, ...verdict.notes] : verdict.notes,
  };
}

/** Each leg's price, as the ticket has it, or else its mark. */
function pricesOf({ parts }: Structure, valuer: Valuer): number[] {
  return parts.flatMap((part) => {
    const marks = part.legs.map(({ instrument }) => {
      const risk = valuer.riskOf(instrument);
      const hasExpired = instrument.kind !== 'share' && settlesAt(instrument) <= valuer.market.time;
      if ('reason' in risk) throw refusal(`${instrument.description} has no price: ${risk.reason}`);
      if (hasExpired) throw refusal(`${instrument.description} has expired`);
      return risk.price;
    });
    return tradePrices(part, marks).map((price, index) => price ?? marks[index]);
  });
}

function summaryOf({ positions, ...summary }: Assessed<Risk>): RiskSummary {
  return summary;
}

function refusal(reason: string): InputError {
  return new InputError(`That trade cannot be added: ${reason.replace(/\.$/, '')}.`);
}
