import { toAscii } from './cell-text.ts';

export type DecimalMark = 'point' | 'comma';

/** What a cell means under each convention that can read it. */
export type Readings<Convention extends string, Value> = Partial<Record<Convention, Value>>;

const MAX_LENGTH = 40;
const SHAPES = {
  point: /^(?:[1-9]\d{0,2}(?:[, '_]\d{3})+|\d+|(?=\.\d))(?:\.\d*)?(?:e[+-]?\d+)?$/i,
  comma: /^(?:[1-9]\d{0,2}(?:[. '_]\d{3})+|\d+|(?=,\d))(?:,\d*)?(?:e[+-]?\d+)?$/i,
};

/** Reads a number as spreadsheets and ledgers write it: `$1,250.50`, `1.250,5`, `(10)`, `5%`. */
export function numberReadings(cell: string): Readings<DecimalMark, number> {
  if (cell.length > MAX_LENGTH) return {};
  const text = toAscii(cell)
    .replace(/ ?(?:US\$|USD|\$) ?/i, '')
    .replace(/^\((.*)\)$|^([^-]*)-$/, '-$1$2');
  const [, sign, digits, percent] = /^([+-]?) ?(.*?) ?(%?)$/s.exec(text) ?? [];
  const valueOf = (plain: string): number | undefined => {
    const value = Number(sign + plain);
    if (!Number.isFinite(value)) return undefined;
    return percent ? fromPercent(value) : value;
  };
  return {
    point: SHAPES.point.test(digits) ? valueOf(digits.replace(/[, '_]/g, '')) : undefined,
    comma: SHAPES.comma.test(digits)
      ? valueOf(digits.replace(/[. '_]/g, '').replace(',', '.'))
      : undefined,
  };
}

export function isNumber(cell: string): boolean {
  return Object.values(numberReadings(cell)).some(Number.isFinite);
}

export function fromPercent(percent: number): number {
  return scaleDown(percent, 100);
}

/** Divides by a power of ten and drops the binary rounding error: 5.27 gives exactly 0.0527. */
export function scaleDown(value: number, divisor: number): number {
  return Number((value / divisor).toPrecision(15));
}
