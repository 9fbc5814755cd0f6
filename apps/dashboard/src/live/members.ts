import { membersOf, type Published } from '@vixd/records';
import { useChoice } from '../address.ts';
import type { LiveState } from './connection.ts';
import { useRecord } from './shown-record.ts';

/** The most traded come first. SPX is last, so that a panel never starts on its large records. */
const RANKS = ['VIX', 'VXX', 'UVXY', 'SVXY', 'UVIX', 'SVIX', 'VIXY', 'VXZ', 'VIXM', 'SPX'];

const rankOf = (symbol: string): number => RANKS.indexOf(symbol) + 1 || RANKS.length - 0.5;
const byRank = (a: string, b: string): number => rankOf(a) - rankOf(b) || a.localeCompare(b);

function namesIn({ envelopes }: LiveState, family: string): string[] {
  return Object.keys(envelopes)
    .filter((name) => name.startsWith(`${family}:`))
    .map((name) => name.slice(family.length + 1));
}

/** The underlyings that have a record of this family, with any that have figures first. */
export function underlyingsOf(
  live: LiveState,
  family: 'smiles' | 'local-vol' | 'relative-value',
): string[] {
  const lacks = (symbol: string): number =>
    Number(live.envelopes[`${family}:${symbol}`]?.status === 'unavailable');
  return namesIn(live, family).sort((a, b) => lacks(a) - lacks(b) || byRank(a, b));
}

/** What a picker needs. A name in the address is kept, even if nothing is published for it. */
export interface Choice {
  values: string[];
  chosen: string;
  onChoose: (value: string) => void;
}

function useChoiceAmong(parameter: string, values: string[], usual: string): Choice {
  const [picked, onChoose] = useChoice(parameter);
  const chosen = picked?.trim() || usual;
  return { values: values.includes(chosen) ? values : [...values, chosen], chosen, onChoose };
}

/** The underlying whose options the page shows. */
export function useUnderlying(live: LiveState): Choice {
  const symbols = underlyingsOf(live, 'smiles');
  return useChoiceAmong('underlying', symbols, symbols.at(0) ?? RANKS[0]);
}

export type Book = Published<`risk:${string}`>;

/** The name of the book that the page shows, without subscribing to its record. */
export function useBookChoice(live: LiveState): Choice & { lacking: string } {
  const isPart = (name: string): number => Number(name !== 'total');
  const names = namesIn(live, 'risk').sort((a, b) => isPart(a) - isPart(b) || a.localeCompare(b));
  const choice = useChoiceAmong('book', names, names.at(0) ?? 'total');
  const lacking =
    names.length > 0
      ? `There is no book named “${choice.chosen}”.`
      : 'No positions are loaded. Give vixd a file of them with --positions.';
  return { ...choice, values: names, lacking };
}

/** The same with its record. It has no `book` while none of that name is published. */
export function useBook(live: LiveState): Choice & { book: Book | undefined; lacking: string } {
  const choice = useBookChoice(live);
  return { ...choice, book: useRecord(live, `risk:${choice.chosen}`) };
}

export type Product = Published<'etp:VXX'>;

/** Every ETP, and the one that the page shows. */
export function useProduct({ records }: LiveState): Choice & { products: Product[] } {
  const products = membersOf(records, 'etp')
    .sort(([a], [b]) => byRank(a, b))
    .map(([, record]) => record);
  const usual = products.find(({ status }) => status !== 'unavailable') ?? products.at(0);
  const symbols = products.map(({ symbol }) => symbol);
  return { ...useChoiceAmong('product', symbols, usual?.symbol ?? RANKS[1]), products };
}
