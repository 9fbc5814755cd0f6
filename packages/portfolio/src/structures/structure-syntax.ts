import type { Calendar, IsoDate } from '@vixd/market';
import { intrinsicValue } from '@vixd/numerics';
import type { Unpriced } from '../market/unpriced.ts';
import type { Instrument } from '../positions/instrument.ts';
import { groupPositions, type Position } from '../positions/position.ts';
import { parseProduct } from '../positions/product-syntax.ts';
import { namedLegsOf, type NamedLegs } from './shapes.ts';

export type Leg = Position & { instrument: Instrument };

/** One item of a list: so many of a product or a named structure. */
export interface Part {
  quantity: number;
  legs: Leg[];
  /** What one of it trades at, in points. */
  price: number | undefined;
}

export interface Structure {
  /** Itself a valid structure. */
  id: string;
  description: string;
  parts: Part[];
}

interface Listing {
  tradeDate: IsoDate;
  calendar: Calendar;
}

type NamedPart = Part & Pick<Structure, 'id' | 'description'>;

export const MOST_LEGS = 40;

/** A sign after a space starts the next item, unless it is that of a quantity or a price. */
const SEPARATOR = /[,;\n]|(?<!buy|sell|@|\s)\s+(?=[+-])/i;
const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const ITEM = new RegExp(
  String.raw`^(?:(buy|sell)\s+)?([+-])?\s*(?:(${NUMBER})(?:\s*\*\s*|x\s*|\s+x\s+|\s+))?([^@]*)(?:@(.*))?$`,
  'i',
);
const PRICE = new RegExp(`^[+-]?${NUMBER}$`, 'i');
const LARGEST_PRICE = 1e9;
const [FAR_LEVEL, ROUNDING] = [1e7, 1e-6];
const NEVER_A_CREDIT = 'its price cannot be below 0: to take a credit, sell it at a price above 0';
const ALWAYS_A_CREDIT =
  'it buys its first strike, so its price cannot be above 0: write the strikes the other way round';

/** Reads a list of items, each `[buy|sell] [QUANTITY] NAME[@PRICE]`. A name is a product's or a shape's. */
export function parseStructure(text: string, listing: Listing): Structure | Unpriced {
  const items = itemsOf(text, listing);
  if (items.length === 0) return { reason: 'it has no legs' };
  const parts: NamedPart[] = [];
  for (const item of items) {
    const part = partOf(item, listing);
    if ('reason' in part) return items.length > 1 ? { reason: `in ${item}, ${part.reason}` } : part;
    parts.push(part);
  }
  const legs = parts.flatMap((part) => part.legs);
  if (legs.length > MOST_LEGS) return { reason: `it has over ${MOST_LEGS} legs` };
  // A contract is priced once, by its object, however many legs hold it.
  const contracts = new Map(legs.map(({ instrument }) => [instrument.id, instrument]));
  for (const leg of legs) leg.instrument = contracts.get(leg.instrument.id) ?? leg.instrument;

  const traded = ({ quantity }: Part, name: string): string =>
    quantity === 1 ? name : `${quantity < 0 ? 'sell' : 'buy'} ${Math.abs(quantity)} ${name}`;
  return {
    id: parts.map((part) => traded(part, part.id)).join(', '),
    description: parts.length > 1 ? `${legs.length} legs` : traded(parts[0], parts[0].description),
    parts,
  };
}

export function legsOf({ parts }: Structure): Leg[] {
  return parts.flatMap((part) => part.legs);
}

/** Some brokers' symbols have a comma of their own. */
function itemsOf(text: string, listing: Listing): string[] {
  const plain = text.replace(/[−–]/g, '-').trim();
  const items = 'reason' in parseProduct(plain, listing) ? plain.split(SEPARATOR) : [plain];
  return items.map((item) => item.trim()).filter(Boolean);
}

function partOf(item: string, listing: Listing): NamedPart | Unpriced {
  const match = ITEM.exec(item) as (string | undefined)[] | null;
  const [, verb, sign, size = '1', written = '', given] = match ?? [];
  const [name, priceText] = [written.trim(), given?.trim()];
  if (verb && sign) return { reason: 'give buy or sell, or a sign, but not both' };
  const quantity = Number(size) * (sign === '-' || verb?.toLowerCase() === 'sell' ? -1 : 1);
  if (quantity === 0) return { reason: 'the quantity must not be 0' };
  const price = priceText === undefined ? undefined : Number(priceText);
  if (priceText !== undefined && !(PRICE.test(priceText) && Math.abs(+priceText) < LARGEST_PRICE)) {
    return { reason: 'the price after @ must be a number, such as 1.25' };
  }
  const named = namedLegsOf(name);
  if (named && 'reason' in named) return named;
  const rows = (named?.legs ?? [{ symbol: name, quantity: 1 }]).map((leg) => ({
    ...leg,
    quantity: quantity * leg.quantity,
  }));
  const legs: Leg[] = [];
  for (const { instrument, ...position } of groupPositions(rows, listing)[0].positions) {
    if ('reason' in instrument) return instrument;
    legs.push({ ...position, instrument });
  }
  const worth = signOfWorth({ quantity, legs, price });
  if (worth * (price ?? 0) < 0) return { reason: worth > 0 ? NEVER_A_CREDIT : ALWAYS_A_CREDIT };
  const { id, description } = named ? nameOf(named, legs) : legs[0].instrument;
  return { id, description, quantity, legs, price };
}

/** 1 if one of it is never worth less than nothing, -1 if never more, and otherwise 0. */
function signOfWorth({ quantity, legs }: Part): number {
  if (legs.length === 1) return 1;
  const options = legs.flatMap(({ instrument, quantity: held }) =>
    instrument.kind === 'vanilla' ? { ...instrument, ratio: held / quantity } : [],
  );
  if (new Set(options.map(({ expiry }) => expiry)).size !== 1) return 0;
  const payoffs = [0, ...options.map(({ strike }) => strike), FAR_LEVEL].map((level) =>
    options.reduce((sum, one) => sum + one.ratio * intrinsicValue(level, one.strike, one.right), 0),
  );
  return Number(Math.max(...payoffs) > ROUNDING) - Number(Math.min(...payoffs) < -ROUNDING);
}

/** By the legs' own root where they share one, as SPXW on a day with no monthly options. */
function nameOf({ terms, words, legs: named }: NamedLegs, legs: Leg[]): Omit<Structure, 'parts'> {
  const roots = new Set(legs.map(({ instrument }) => instrument.id.split(':')[0]));
  const [root] = roots.size === 1 ? roots : named[0].symbol.split(':');
  return { id: `${root}:${terms}`, description: `${root} ${words}` };
}
