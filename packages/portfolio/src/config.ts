import { z } from 'zod';
import { isSameName } from './positions/position.ts';
import { CRISES } from './stress/crises.ts';

/** Figures of a book that a limit may bound. */
export const BOOK_FIGURES = [
  'value',
  'profit',
  'delta',
  'expiryDelta',
  'gamma',
  'vega',
  'expiryVega',
  'weightedVega',
  'theta',
  'thetaToClose',
  'equityDelta',
  'equityDollars',
  'equityGamma',
  'equityVega',
  'rollCarry',
  'scenario',
  'valueAtRisk',
  'expectedShortfall',
  'unpriced',
] as const;
export type BookFigure = (typeof BOOK_FIGURES)[number];

const SMILE_FIGURES = ['atmVol', 'skew', 'riskReversal'] as const;
const PRODUCT_FIGURES = ['price', 'fairValue', 'rollCost'] as const;

/** Figures of the market that a limit may bound, besides `premium` and `staleSeconds`. */
const MARKET_FIGURES = [
  ...(['vix', 'vvix', 'future', 'future30', 'contango', 'basis'] as const),
  ...SMILE_FIGURES,
  ...PRODUCT_FIGURES,
] as const;
export type MarketFigure = (typeof MARKET_FIGURES)[number];

export function isSmileFigure(figure: string): boolean {
  return SMILE_FIGURES.some((one) => one === figure);
}

/** A bound beyond these was meant as a percentage, and would never be reached. */
const LARGEST_FRACTIONS: Partial<Record<string, number>> = {
  contango: 1,
  basis: 1,
  riskReversal: 3,
  atmVol: 10,
  rollCost: 10,
};

const name = z.string().trim().min(1, 'must not be empty');
const move = z
  .number()
  .gt(-1, 'must be above -1: a move is a fraction, and -0.2 is a fall of 20%')
  .max(10, 'must be at most 10: a move is a fraction, and 0.2 is a rise of 20%');

/** The fields that narrow a limit, and the figures that each applies to. */
const QUALIFIERS: Record<'book' | 'expiry' | 'month' | 'scenario' | 'symbol', readonly string[]> = {
  book: BOOK_FIGURES,
  expiry: ['expiryDelta', 'expiryVega', 'future', ...SMILE_FIGURES],
  month: ['future'],
  scenario: ['scenario'],
  symbol: ['premium', ...SMILE_FIGURES, ...PRODUCT_FIGURES],
};

const limitSchema = z
  .strictObject({
    name: name.optional(),
    figure: z.enum([...BOOK_FIGURES, ...MARKET_FIGURES, 'premium', 'staleSeconds']),
    book: name.optional(),
    expiry: z.iso.date('must be a date as YYYY-MM-DD').optional(),
    /** Of the monthly futures: 1 is the front. */
    month: z.number().int().min(1).max(12).optional(),
    scenario: name.optional(),
    symbol: name.toUpperCase().optional(),
    min: z.number().optional(),
    max: z.number().optional(),
    /** Shorthand for a `max` of this and a `min` of its negative. */
    within: z.number().nonnegative().optional(),
  })
  .superRefine((limit, context) => {
    const refuse = (message: string): void => context.addIssue({ code: 'custom', message });
    const { min, max, within, figure } = limit;
    if ((min === undefined && max === undefined) === (within === undefined)) {
      refuse('needs min, max or both, or else within');
    }
    if (min !== undefined && max !== undefined && min > max) refuse('has its min above its max');
    if (limit.expiry && limit.month) refuse('takes expiry or month, and not both');
    if (!limit.symbol && PRODUCT_FIGURES.some((one) => one === figure)) {
      refuse(`${figure} needs a product's symbol`);
    }
    if ([min, max, within].some((n = 0) => Math.abs(n) > (LARGEST_FRACTIONS[figure] ?? Infinity))) {
      refuse(`${figure} is a fraction: 0.05 is 5%`);
    }
    for (const [field, figures] of Object.entries(QUALIFIERS)) {
      if (field in limit && !figures.includes(figure)) refuse(`${figure} takes no ${field}`);
    }
  });
export type Limit = z.infer<typeof limitSchema>;

/** A limit's own name, or else its terms, such as `vega max 50000`. */
export function limitName(limit: Limit): string {
  const { name, figure, expiry, month, scenario, min, max, within } = limit;
  const bounds = Object.entries({ min, max, within }).filter(([, bound]) => bound !== undefined);
  const terms = [figure, expiry, month && `month ${month}`, scenario, ...bounds.flat()];
  return name ?? terms.filter((term) => term !== undefined).join(' ');
}

const scenarioSchema = z.strictObject({
  name,
  /** The 30-day future's move, or moves by days to expiry. */
  curve: z
    .union([
      move,
      z
        .record(z.string().regex(/^\d+$/), move)
        .refine((moves) => Object.keys(moves).length > 0, 'needs a move'),
    ])
    .default(0),
  vol: move.default(0),
  /** The S&P 500's move. By default it follows from the futures'. */
  equity: move.optional(),
  days: z.number().min(0).max(365).default(0),
});
export type UserScenario = z.infer<typeof scenarioSchema>;

/** The slope of VVIX's daily log change on the 30-day future's, from 2014 to August 2024. */
export const VVIX_RESPONSE = 0.89;

const CRISIS_NAMES = CRISES.map(({ date }) => date);

function areDistinct(names: string[]): boolean {
  return new Set(names).size === names.length;
}

const sectionsSchema = z.strictObject({
  smileDynamics: z.enum(['sticky-moneyness', 'sticky-strike']).default('sticky-strike'),
  /** A volatility's log move for each unit of its underlying's, on top of `smileDynamics`. */
  volResponse: z.number().min(-3).max(3).default(0),
  grid: z
    .strictObject({
      curveMoves: z
        .array(move)
        .min(1)
        .max(25)
        .default([-0.3, -0.15, -0.05, 0, 0.05, 0.15, 0.3, 0.5, 1]),
      volMoves: z.array(move).min(1).max(25).default([-0.25, -0.1, 0, 0.25, 0.5]),
    })
    .prefault({}),
  scenarios: z
    .array(scenarioSchema)
    .refine(
      (all) => areDistinct([...CRISIS_NAMES, ...all.map((one) => one.name)]),
      'has two scenarios of one name',
    )
    .default([]),
  valueAtRisk: z
    .strictObject({
      confidence: z.number().min(0.5).max(0.999, 'must be a fraction up to 0.999').default(0.99),
      historyDays: z.number().int().min(100).max(10_000).default(500),
      simulatedDays: z.number().int().min(100).max(100_000).default(1000),
      /** VVIX's response to the futures, on days whose own move in volatility is unknown. */
      volResponse: z.number().min(0).max(3).default(VVIX_RESPONSE),
    })
    .prefault({}),
  paths: z.number().int().min(1000).max(1_000_000).default(16_384),
  seed: z.number().int().default(1),
  /** Whether model-dependent prices are measured under other calibrations, which takes seconds. */
  modelRange: z.boolean().default(true),
  limits: z
    .array(limitSchema)
    .refine(
      (all) => areDistinct(all.map((one) => `${limitName(one)}|${one.book}|${one.symbol}`)),
      'has two limits of one name on one subject',
    )
    .default([]),
  /** A breach clears once the figure is back inside by this share of its bound. */
  clearMargin: z.number().min(0).max(0.5).default(0.02),
});

export const riskConfigSchema = sectionsSchema.superRefine(({ limits, scenarios }, context) => {
  const names = [...CRISIS_NAMES, ...scenarios.map((scenario) => scenario.name)];
  limits.forEach(({ scenario }, index) => {
    if (scenario === undefined || names.some((known) => isSameName(known, scenario))) return;
    const message = `there is no scenario "${scenario}"`;
    context.addIssue({ code: 'custom', path: ['limits', index, 'scenario'], message });
  });
});
export type RiskConfig = z.infer<typeof riskConfigSchema>;
