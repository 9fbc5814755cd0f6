import { z } from 'zod';
import { limitUseSchema, unmatchedLimitSchema } from './alerts.ts';
import { date, time } from './envelope.ts';

const dollars = z.number();

const deltaSchema = z.object({
  expiry: date,
  forward: z.number(),
  monthly: z.boolean(),
  dollarsPerPoint: dollars.describe('For a rise of one point in this future, smile-adjusted'),
  contracts: z.number().describe('The same, in VX futures'),
  blackDollarsPerPoint: dollars.describe("With each option's volatility held fixed"),
  gamma: dollars.describe('The change in dollarsPerPoint when every future rises one point'),
  blackGamma: dollars,
});
export type ExpiryDelta = z.infer<typeof deltaSchema>;

const vegaSchema = z.object({
  underlying: z.string(),
  expiry: date,
  dollarsPerVolPoint: dollars,
  weight: z.number().optional().describe('Points that it moves for one of 30-day volatility'),
});
export type ExpiryVega = z.infer<typeof vegaSchema>;

const productExposureSchema = z.object({
  symbol: z.string(),
  shares: z.number().describe('Shares held, plus the delta of options on them'),
  dollars,
  lookedThrough: z.boolean().describe('False when its futures have no prices, so delta omits it'),
});
export type ProductExposure = z.infer<typeof productExposureSchema>;

const hedgeSchema = z.object({
  expiry: date,
  contracts: z.number().int().describe('VX futures to buy; negative to sell'),
  minis: z.number().int().describe('VXM futures to buy as well; monthly expiries only'),
  residual: dollars.describe('Dollars per point left after both'),
});
export type Hedge = z.infer<typeof hedgeSchema>;

const profitSchema = z.object({
  total: dollars.describe('The sum of the parts below'),
  since: time.nullable().describe("The day's starting point; null when only prices were given"),
  fromClose: z
    .boolean()
    .optional()
    .describe('False if any position starts at since for want of its previous close'),
  smilesSince: time.optional().describe("When options start from today's smiles: their time"),
  futures: dollars.describe("Delta times the futures' moves, apart from their roll"),
  gamma: dollars,
  volatility: dollars,
  time: dollars,
  roll: dollars.describe('Delta times the slide that an unchanged curve would have given'),
  basis: dollars.describe('ETPs moving apart from their futures: premium, fees and interest'),
  trading: dollars.describe(
    "From positions' own prices to the day's starting point, and closed rows",
  ),
  remainder: dollars,
  unmeasured: z.number().int().describe('Priced positions with nothing to measure profit from'),
});
export type Profit = z.infer<typeof profitSchema>;

const positionSchema = z.object({
  symbol: z.string().describe('As given'),
  book: z.string(),
  quantity: z.number(),
  description: z.string().nullable().describe('The contract in words; null if not understood'),
  price: z.number().nullable().describe('Per unit, before the multiplier; null if unpriced'),
  value: dollars.nullable(),
  profit: dollars.nullable(),
  delta: dollars.nullable().describe('Dollars per point when every future rises one point'),
  blackDelta: dollars.nullable(),
  gamma: dollars.nullable(),
  vega: dollars.nullable(),
  theta: dollars.nullable(),
  vol: z.number().nullable().describe("An option's Black volatility"),
  standardError: z.number().optional().describe('Of price, when it is simulated'),
  reason: z.string().optional().describe('Why it is unpriced, or why its figures are in doubt'),
  bid: z.number().nullable().optional().describe('Null without a two-sided quote'),
  ask: z.number().nullable().optional(),
  outside: z.string().optional().describe('Why price lies outside bid and ask'),
  start: z.number().nullable().optional().describe('The price that profit is measured from'),
  since: time.optional().describe("When start is neither the previous close nor the row's own"),
  expired: z.boolean().optional().describe('True once it has settled or expired'),
});
export type PositionRisk = z.infer<typeof positionSchema>;

const closedPositionSchema = positionSchema
  .pick({ book: true, quantity: true, description: true, profit: true, start: true, since: true })
  .extend({
    symbol: z.string(),
    closedAt: time.describe('Market time when the row went'),
    price: z.number().nullable().describe('Its last price'),
  });
export type ClosedPosition = z.infer<typeof closedPositionSchema>;

const scenariosSchema = z.object({
  asOf: time.describe('Market time of the slower cycle that worked these out'),
  grid: z.object({
    curveMoves: z.array(z.number()).describe('Of the 30-day future: 0.25 is a rise of a quarter'),
    volMoves: z.array(z.number()).describe('Of 30-day volatility, as a share of itself'),
    profits: z.array(z.array(dollars)).describe('profits[curve move][vol move]'),
  }),
  named: z.array(
    z.object({
      name: z.string(),
      source: z.enum(['history', 'user']),
      curveMove: z.number().describe('Of the 30-day future'),
      volMove: z.number(),
      profit: dollars,
    }),
  ),
  worst: z.object({ name: z.string(), profit: dollars }).describe('Of the grid and the named'),
});
export type Scenarios = z.infer<typeof scenariosSchema>;

const valueAtRiskSchema = z.object({
  asOf: time,
  method: z.enum(['historical', 'simulated']),
  description: z.string().describe('Where the moves came from'),
  confidence: z.number(),
  samples: z.number().int(),
  loss: dollars.describe('One-day value at risk; a loss is positive'),
  expectedShortfall: dollars.describe('The mean of the losses from there on'),
  volatilitySource: z
    .enum(['option-quotes', 'vvix', 'assumed'])
    .optional()
    .describe('What moves volatility apart from the futures; absent for a book with no options'),
});
export type ValueAtRisk = z.infer<typeof valueAtRiskSchema>;

export const riskSchema = z.object({
  book: z.string(),
  books: z.array(z.string()).describe('The books that it adds up: its own, unless it is a total'),
  sample: z.boolean().describe('True for the made-up book that the demonstration shows'),
  value: dollars.describe('Price times quantity times multiplier, over priced positions'),
  unpriced: z.number().int().describe('Positions that no figure includes'),
  unknown: z
    .array(z.string())
    .optional()
    .describe('The fields that read 0 only because no position has that figure'),
  profit: profitSchema.nullable().describe("The day's; null with nothing to measure from"),
  smileDynamics: z.enum(['sticky-moneyness', 'sticky-strike']),
  volResponse: z
    .number()
    .optional()
    .describe("A volatility's log move for each unit of its underlying's, on top of smileDynamics"),
  delta: z.array(deltaSchema).describe('For each VX expiry, with ETPs looked through'),
  netDelta: dollars.describe('Dollars per point when every future rises one point'),
  blackNetDelta: dollars,
  gamma: dollars.describe('The change in netDelta for that rise'),
  blackGamma: dollars,
  vega: dollars.describe('Dollars per vol point'),
  weightedVega: dollars
    .optional()
    .describe(
      'Dollars per point of 30-day volatility, when other expiries move as they usually do with it',
    ),
  vegaByExpiry: z.array(vegaSchema),
  theta: dollars.describe('Dollars per calendar day, with futures and volatilities unchanged'),
  rollCarry: dollars.describe('Dollars per calendar day if futures slide along an unchanged curve'),
  products: z.array(productExposureSchema),
  hedges: z.array(hedgeSchema).describe('The futures trades that flatten delta'),
  scenarios: scenariosSchema.nullable().describe('Null until the slower cycle has run'),
  valueAtRisk: valueAtRiskSchema.nullable(),
  limits: z.array(limitUseSchema),
  premiumLimits: z.array(limitUseSchema).optional().describe("The desk's, the same in every book"),
  unmatchedLimits: z.array(unmatchedLimitSchema).optional().describe("The desk's too"),
  positions: z.array(positionSchema),
  closed: z.array(closedPositionSchema).optional().describe('Rows deleted or reduced today'),
});
export type Risk = z.infer<typeof riskSchema>;
