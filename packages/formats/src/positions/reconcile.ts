// Checks of a holding against the rest of its row.
import { daysBetween, ES_FUTURE, splitRoot, VX_FUTURE, type Calendar } from '@vixd/market';
import { quoted } from '../cells/cell-text.ts';
import { VOLATILITY_PRODUCTS } from '../markets.ts';
import type { HeldContract } from './contracts.ts';
import { expiryOf, readName, type Holding } from './holding.ts';
import { netOf } from './quantity.ts';
import type { HoldingRow } from './row.ts';
import { MONTH_CODE, rightIn, SHARE_TYPE } from '../contract-words.ts';

/** Brokers give the last trading day or the Saturday for the expiry that a symbol spells. */
const EXPIRY_SLACK_DAYS = 3;
/** Brokers round a price to the cent, and some take a value from the mid. */
const ROUNDING = 0.0051;
const MARK_TOLERANCE = 0.03;
/** A last trade may be hours old, and an option's may be weeks old. */
const LAST_TOLERANCE = { share: 0.15, optionFactor: 4, optionPoints: 0.25 };

export const isDollars = (currency: string): boolean =>
  /^(?:|USD|US\$|\$|US DOLLARS?)$/.test(currency);

/** Where the rest of a row contradicts its holding. Throws `BadRow` for a term that is unreadable. */
export function contradiction(
  row: HoldingRow,
  holding: Holding,
  quantity: number,
  calendar: Calendar,
): string | undefined {
  const { contract } = holding;
  const currency = row.words('currency');
  if (!isDollars(currency)) return `it is held in ${currency}, so it may be another listing`;
  if (quantity >= 0 && row.text('quantity') && row.amount('short') && netOf(row) !== quantity)
    return 'its quantity is not its long one less its short one';
  if (!contract) return undefined;
  const multiplier = row.amount('multiplier');
  if (multiplier && multiplier !== contract.multiplier)
    return `its multiplier is ${contract.multiplier}, but the file says ${multiplier}`;
  const name = NAMES.map((field) => row.text(field)).find(
    (text) => text && text !== holding.symbol && differs(readName(text, row, calendar), contract),
  );
  if (name) return `${quoted(name)} in the same row is another contract`;
  return (
    wordFault(row.words('description'), contract, quantity) ??
    termFault(row, contract, quantity) ??
    valueFault(row, contract, quantity)
  );
}

const NAMES = ['symbol', 'contract', 'description'] as const;

function differs({ contract: other, isByMonth }: Holding, held: HeldContract): boolean {
  if (!other || !('expiry' in held)) return false;
  if (!('expiry' in other))
    return VOLATILITY_PRODUCTS.includes(other.symbol) && other.symbol !== held.symbol;
  // An option may stand beside the future that it settles with.
  if (other.kind !== held.kind) return false;
  // A description of a future gives the index for its root, and may give only the month.
  if (other.kind === 'future' || held.kind === 'future')
    return other.expiry.slice(3, 7) !== held.expiry.slice(3, 7);
  const days = Math.abs(daysBetween(other.expiry, held.expiry));
  return (
    splitRoot(other.symbol).symbol !== held.symbol ||
    other.strike !== held.strike ||
    other.right !== held.right ||
    days > (isByMonth ? 31 : EXPIRY_SLACK_DAYS)
  );
}

function wordFault(
  description: string,
  contract: HeldContract,
  quantity: number,
): string | undefined {
  if (quantity > 0 && /^(?:SHORT|SOLD|SELL)\b(?!.(?:VIX|TERM))/.test(description))
    return 'its quantity is long, but its description is short';
  if (contract.kind === 'option' && /\b(?:ADJ|ADJUSTED|NON.?STANDARD)\b/.test(description))
    return 'its description is of an adjusted contract';
  const isFullSize = [VX_FUTURE, ES_FUTURE].some(({ symbol }) => symbol === contract.symbol);
  return isFullSize && /\bMICRO\b|\bMINI.(?:VIX|VOL|CBOE)/.test(description)
    ? 'its description is of the smaller contract'
    : undefined;
}

function termFault(row: HoldingRow, contract: HeldContract, quantity: number): string | undefined {
  if (!('expiry' in contract)) return undefined;
  if (!Number.isInteger(quantity) && (row.text('value') ?? row.text('cost')))
    return `${quantity} is no whole number of contracts`;
  const expiry = MONTH_CODE.test(row.words('expiry')) ? undefined : expiryOf(row);
  const isElsewhere =
    typeof expiry === 'object'
      ? expiry.month !== Number(contract.expiry.slice(5, 7))
      : expiry &&
        Math.abs(daysBetween(expiry, contract.expiry)) > EXPIRY_SLACK_DAYS &&
        expiry !== `${contract.expiry.slice(0, 7)}-01`;
  if (isElsewhere) return `expiry ${row.text('expiry')} is not the one in its symbol`;
  if (contract.kind !== 'option') return undefined;
  const [strike, right] = [row.amount('strike'), rightIn(row.words('right'))];
  if (strike && [1, 1000].every((scale) => Math.abs(strike / scale - contract.strike) > 0.01))
    return `strike ${strike} is not the one in its symbol`;
  if (right && right !== contract.right) return 'its right is not the one in its symbol';
  return undefined;
}

/** Whether a row is known to hold shares, whatever its other columns say. */
export function isShares(row: HoldingRow, quantity: number): boolean {
  const [price, value] = [row.figure('mark') ?? row.figure('last'), row.figure('value')];
  const isWorthShares = price && value && isNear(value, quantity * price, LAST_TOLERANCE.share);
  return SHARE_TYPE.test(row.words('type')) || !!isWorthShares;
}

const isNear = (a: number, b: number, share: number): boolean =>
  Math.abs(Math.abs(a) - Math.abs(b)) <= 1 + share * Math.abs(b);

/** Some files give a short's value without its sign, so only a long's sign is checked. */
function valueFault(row: HoldingRow, contract: HeldContract, quantity: number): string | undefined {
  const [value, mark] = [row.figure('value'), row.figure('mark')];
  if (!value) return undefined;
  const { kind, multiplier } = contract;
  const price = Math.abs(mark ?? row.figure('last') ?? 0);
  const size = Math.abs(quantity) * multiplier;
  // A future's value may be its profit, so it counts only where it is plainly some contract's worth.
  const isWorth = (scale: number): boolean => isNear(value, scale * size * price, 0.002);
  if (kind === 'future' && ![0.1, 1, 10].some(isWorth)) return undefined;
  if (quantity > 0 && value < 0) return 'its quantity is long, but its value is negative';
  if (price === 0) return undefined;
  const gap = Math.abs(Math.abs(value) / size - price);
  const { share, optionFactor, optionPoints } = LAST_TOLERANCE;
  const ratio = Math.abs(value) / size / price;
  const fits =
    gap <= ROUNDING + 1 / size + MARK_TOLERANCE * price ||
    (mark === undefined &&
      (kind === 'option'
        ? Math.max(ratio, 1 / ratio) <= optionFactor || (gap <= optionPoints && ratio > 0.05)
        : gap <= share * price));
  return fits && size > 0
    ? undefined
    : `${quantity} at ${price} with a multiplier of ${multiplier} is not its value of ${value}`;
}
