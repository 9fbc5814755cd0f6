import type { FittedQuote, JointSlice, Slice } from '@vixd/records';

type Option = Pick<FittedQuote, 'strike' | 'right'>;

/** What a smile shows at one strike. */
export interface SmileStrike {
  strike: number;
  right: FittedQuote['right'];
  /** Undefined where an excluded quote has only one side. */
  quote: FittedQuote | undefined;
  joint: JointSlice['quotes'][number] | undefined;
  exclusion: string | undefined;
}

/** The quotes that the fit took or left out, one to a strike: by choice the one out of the money. */
export function strikesOf(slice: Slice, joint?: JointSlice): SmileStrike[] {
  const isOutOfTheMoney = ({ strike, right }: Option): boolean =>
    right === (strike < slice.forward ? 'P' : 'C');
  const shown = new Map<number, Option>();
  for (const option of [...slice.quotes.filter(({ fitted }) => fitted), ...slice.excluded]) {
    if (isOutOfTheMoney(option) || !shown.has(option.strike)) shown.set(option.strike, option);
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
