import type { FittedQuote, JointSlice, Slice } from '@vixd/records';

/** What a smile shows at one strike. */
export interface SmileStrike {
  strike: number;
  right: FittedQuote['right'];
  /** Undefined where an excluded quote has only one side. */
  quote: FittedQuote | undefined;
  joint: JointSlice['quotes'][number] | undefined;
  exclusion: string | undefined;
}

/** Rounding in a price is no miss. */
const PRICE_TOLERANCE = 1e-9;

export function isMiss({ bid, ask, model }: FittedQuote): boolean {
  return model < bid - PRICE_TOLERANCE || model > ask + PRICE_TOLERANCE;
}

/** At each strike, the option that is out of the money, or else the only one quoted. */
export function strikesOf(slice: Slice, joint?: JointSlice): SmileStrike[] {
  const isOutOfTheMoney = ({ strike, right }: Option): boolean =>
    right === (strike < slice.forward ? 'P' : 'C');
  const shown = new Map<number, Option>();
  for (const options of [slice.excluded, slice.quotes]) {
    for (const option of options.filter((each) => !isOutOfTheMoney(each))) {
      shown.set(option.strike, option);
    }
    for (const option of options.filter(isOutOfTheMoney)) shown.set(option.strike, option);
  }
  return [...shown.values()]
    .sort((a, b) => a.strike - b.strike)
    .map(({ strike, right }) => {
      const isSame = (other: Option): boolean => other.strike === strike && other.right === right;
      return {
        strike,
        right,
        quote: slice.quotes.find(isSame),
        joint: joint?.quotes.find(isSame),
        exclusion: slice.excluded.find(isSame)?.reason,
      };
    });
}

/** How many of the quotes shown a fit prices between bid and ask. */
export function scoreOf(quotes: (FittedQuote | undefined)[]): { inside: number; of: number } {
  const found = quotes.filter((quote) => quote !== undefined);
  return { inside: found.filter((quote) => !isMiss(quote)).length, of: found.length };
}

type Option = Pick<FittedQuote, 'strike' | 'right'>;
