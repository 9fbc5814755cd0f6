import { InputError, type IsoDate } from '@vixd/market';
import { futuresIndexSchema } from '@vixd/records';
import { z } from 'zod';
import { KNOWN_INDICES, KNOWN_PRODUCTS, plainProduct } from './known-products.ts';
import type { Product, ProductTable } from './terms.ts';

const SYMBOL = /^[A-Z][A-Z0-9.]{0,11}$/;

const date = z.iso.date();
const leverage = z
  .number()
  .min(-10)
  .max(10)
  .refine((value) => value !== 0, 'must not be zero');

const termsSchema = z
  .strictObject({
    index: futuresIndexSchema,
    leverage,
    leverageChanges: z.array(z.strictObject({ date, leverage })),
    fee: z.number().min(0).max(0.2, 'must be a fraction (0.0089), never a percentage'),
    expenses: z.number().min(0).max(0.2, 'must be a fraction (0.005), never a percentage'),
    interestShare: z.number().min(0).max(1, 'must be a fraction, at most 1'),
    splits: z.array(z.strictObject({ date, ratio: z.number().positive() })),
    accelerationLevel: z.number().gt(0).lt(1),
    ended: date,
  })
  .partial();

/** A user's own products, and changes to the known ones, by symbol. */
export const etpConfigSchema = z
  .strictObject({ products: z.record(z.string(), termsSchema).default({}) })
  .superRefine(({ products }, context) => {
    for (const [symbol, terms] of Object.entries(products)) {
      const message = faultOf(symbol, terms);
      if (message) context.addIssue({ code: 'custom', path: ['products', symbol], message });
    }
  });
export type EtpConfig = z.infer<typeof etpConfigSchema>;

type Terms = z.infer<typeof termsSchema>;

/** The known products with a user's changes. Dated entries add to the known ones. */
export function productTable({ products }: EtpConfig = { products: {} }): ProductTable {
  const table = new Map(KNOWN_PRODUCTS.map((product) => [product.symbol, product]));
  for (const [symbol, terms] of Object.entries(products)) {
    const known = table.get(symbol) ?? plainProduct(symbol, 'short-term');
    table.set(symbol, {
      ...known,
      // A user's own fee is the whole cost, unless the user adds expenses to it.
      ...(terms.fee !== undefined && { expenses: 0 }),
      ...terms,
      leverageChanges: mergeByDate(known.leverageChanges, terms.leverageChanges),
      splits: mergeByDate(known.splits, terms.splits),
    });
  }
  return table;
}

/** The product or index that a user named. */
export function findSeries(products: ProductTable, name: string): Product {
  const all = [...products.values(), ...KNOWN_INDICES];
  const found = all.find(({ symbol }) => symbol === name.toUpperCase());
  if (found) return found;
  const choices = all.map(({ symbol }) => symbol).join(', ');
  throw new InputError(`${name} is not a known product or index. Choose from ${choices}.`);
}

function faultOf(symbol: string, terms: Terms): string | undefined {
  if (!SYMBOL.test(symbol)) return 'must be a ticker in capitals, such as VXX';
  const isKnown = KNOWN_PRODUCTS.some((product) => product.symbol === symbol);
  if (isKnown || (terms.index && terms.fee !== undefined)) return undefined;
  return 'is not a known product, so it needs an index and a fee';
}

/** A user's entry replaces a known one of the same date, so that no split counts twice. */
function mergeByDate<T extends { date: IsoDate }>(known: readonly T[], added: T[] = []): T[] {
  const byDate = new Map([...known, ...added].map((entry) => [entry.date, entry]));
  return [...byDate.values()].sort((a, b) => a.date.localeCompare(b.date));
}
