import { listOf, type Right } from '@vixd/market';
import type { Unpriced } from '../market/unpriced.ts';

/** The legs that one name stands for. */
export interface NamedLegs {
  legs: { symbol: string; quantity: number }[];
  /** What follows the root in its name and in its description. */
  terms: string;
  words: string;
}

interface Shape {
  /** The first is the one that is shown. An empty one makes the name optional. */
  styles: string[];
  example: string;
  words: string;
  /** Each leg's quantity, the place of its strike, and its right unless the name gives it. */
  legs: [quantity: number, strike: number, right?: Right][];
  /** The first leg expires on one date, and the second on a later one. */
  hasTwoDates?: true;
}

/** Buying a structure buys its option value, so a credit spread or an iron condor's credit is a sale. */
// prettier-ignore
const SHAPES: Shape[] = [
  { styles: ['', 'SPREAD', 'VERTICAL'], example: '20/30C', words: 'spread', legs: [[1, 0], [-1, 1]] },
  { styles: ['', 'BUTTERFLY', 'FLY'], example: '20/25/30C', words: 'butterfly', legs: [[1, 0], [-2, 1], [1, 2]] },
  { styles: ['', 'CONDOR'], example: '18/20/25/27C', words: 'condor', legs: [[1, 0], [-1, 1], [-1, 2], [1, 3]] },
  { styles: ['STRADDLE'], example: '20', words: 'straddle', legs: [[1, 0, 'P'], [1, 0, 'C']] },
  { styles: ['STRANGLE'], example: '16/25', words: 'strangle', legs: [[1, 0, 'P'], [1, 1, 'C']] },
  { styles: ['RISK-REVERSAL', 'RR'], example: '16/25', words: 'risk reversal', legs: [[-1, 0, 'P'], [1, 1, 'C']] },
  {
    styles: ['IRON-BUTTERFLY', 'IRON-FLY'], example: '16/20/24', words: 'iron butterfly',
    legs: [[-1, 0, 'P'], [1, 1, 'P'], [1, 1, 'C'], [-1, 2, 'C']],
  },
  {
    styles: ['IRON-CONDOR'], example: '14/16/25/30', words: 'iron condor',
    legs: [[-1, 0, 'P'], [1, 1, 'P'], [1, 2, 'C'], [-1, 3, 'C']],
  },
  { styles: ['CALENDAR'], example: '20C', words: 'calendar', legs: [[-1, 0], [1, 0]], hasTwoDates: true },
  { styles: ['DIAGONAL'], example: '20/25C', words: 'diagonal', legs: [[-1, 0], [1, 1]], hasTwoDates: true },
];

/** The exchanges quote a futures spread as the far month less the near one. */
const FUTURES = [
  { words: 'futures spread', quantities: [-1, 1] },
  { words: 'futures butterfly', quantities: [1, -2, 1] },
];

const OPTIONS = /^([^:]+):([^:]+):([\d./]+)([CP])?(?::(.*))?$/;
const DATED_FUTURES = /^([^:]+):([^:]+\/[^:]+)$/;
const RATIO = /^[1-9]\d{0,2}(?:X[1-9]\d{0,2})+$/;

/** Undefined if the text is not a structure's name, and so may be one product's. */
export function namedLegsOf(text: string): NamedLegs | Unpriced | undefined {
  const name = text.toUpperCase();
  const futures = DATED_FUTURES.exec(name);
  if (futures) return futuresLegs(futures[1], futures[2].split('/'));
  const match = OPTIONS.exec(name);
  if (!match) return undefined;
  const [root, dates, strikes] = [match[1], match[2].split('/'), match[3].split('/')];
  const [right, style] = [match[4] as Right | undefined, match.at(5) ?? ''];
  const isKnown = RATIO.test(style) || SHAPES.some(({ styles }) => styles.includes(style));
  if (strikes.length === 1 && (style === '' || (right && !isKnown))) return undefined;

  const shape = shapeOf(style, strikes.length);
  if ('reason' in shape) return shape;
  const fault = faultIn(shape, { dates, strikes: strikes.map(Number), right });
  if (fault) return { reason: fault };
  const [when, where] = [dates.join('/'), strikes.map(Number).join('/')];
  const kind = right && (right === 'C' ? 'call' : 'put');
  return {
    legs: shape.legs.map(([quantity, place, own = right], leg) => {
      const date = dates[shape.hasTwoDates ? leg : 0];
      return { symbol: `${root}:${date}:${strikes[place]}${own}`, quantity };
    }),
    terms: [when, where + (right ?? ''), shape.styles[0].toLowerCase()].filter(Boolean).join(':'),
    words: [when, where, kind, shape.words].filter(Boolean).join(' '),
  };
}

function futuresLegs(root: string, dates: string[]): NamedLegs | Unpriced {
  const shape = FUTURES.find(({ quantities }) => quantities.length === dates.length);
  if (!shape) return { reason: 'a futures spread has two dates, and a butterfly three' };
  if (!isRising(dates)) return { reason: 'the nearer expiry must come first' };
  return {
    legs: dates.map((date, leg) => ({
      symbol: `${root}:${date}`,
      quantity: shape.quantities[leg],
    })),
    terms: dates.join('/'),
    words: `${dates.join('/')} ${shape.words}`,
  };
}

function shapeOf(style: string, strikes: number): Shape | Unpriced {
  if (RATIO.test(style)) {
    const sizes = style.split('X').map(Number);
    return {
      styles: [style],
      example: `${sizes.map((_, leg) => 20 + 5 * leg).join('/')}C`,
      words: `${style.toLowerCase()} ratio`,
      legs: sizes.map((size, leg) => [leg % 2 === 0 ? size : -size, leg]),
    };
  }
  const styled = SHAPES.filter(({ styles }) => styles.includes(style));
  const names = SHAPES.map(({ styles }) => (styles[0] || styles[1]).toLowerCase());
  return (
    styled.find((shape) => strikesIn(shape) === strikes) ??
    styled.at(-1) ?? {
      reason: `a structure's style is a ratio such as 1x2, ${listOf(names, 'or')}`,
    }
  );
}

function faultIn(
  shape: Shape,
  { dates, strikes, right }: { dates: string[]; strikes: number[]; right: Right | undefined },
): string | undefined {
  const { styles, example, words, legs, hasTwoDates } = shape;
  const hasOwnRights = legs[0][2] !== undefined;
  const fits =
    dates.length === (hasTwoDates ? 2 : 1) &&
    strikes.length === strikesIn(shape) &&
    hasOwnRights === (right === undefined);
  if (!fits) {
    const form = [
      'UNDERLYING',
      hasTwoDates ? 'NEAR/FAR' : 'EXPIRY',
      example,
      styles[0].toLowerCase(),
    ];
    return `write the ${words} as ${form.filter(Boolean).join(':')}`;
  }
  if (!isRising(dates)) return 'the nearer expiry must come first';
  if (strikes.some(Number.isNaN)) return 'each strike must be a number';
  if (hasOwnRights) return isRising(strikes) ? undefined : 'its strikes must rise';
  const isOrdered = hasTwoDates ?? (isRising(strikes) || isRising(strikes.toReversed()));
  return isOrdered ? undefined : 'its strikes must differ, and be in order';
}

function strikesIn({ legs }: Shape): number {
  return legs[legs.length - 1][1] + 1;
}

function isRising<T>(values: readonly T[]): boolean {
  return values.every((value, index) => index === 0 || values[index - 1] < value);
}
