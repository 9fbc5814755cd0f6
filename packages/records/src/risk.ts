import { z } from 'zod';
import { limitUseSchema, unmatchedLimitSchema } from './alerts.ts';
import { date, time } from './envelope.ts';
import { modelRangeSchema } from './model-range.ts';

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
  root: z.string().optional().describe('Only where it is not the underlying, as SPXW'),
  expiry: date,
  dollarsPerVolPoint: dollars,
  weight: z
    .number()
    .optional()
    .describe("Points that it moves for one of 30-day volatility, with its product's scale"),
});
export type ExpiryVega = z.infer<typeof vegaSchema>;

const underlyingVegaSchema = z.object({
  underlying: z.string(),
  dollarsPerVolPoint: dollars.describe("For a point of this underlying's own volatility"),
  scale: z.number().describe("Points that its volatility moves for one of VXX's; 1 for VIX"),
});
export type UnderlyingVega = z.infer<typeof underlyingVegaSchema>;

const equityLinkSchema = z.object({
  source: z.enum(['history', 'default']),
  description: z.string().describe('What it was estimated from'),
  slope: z.number().describe("The S&P 500's log move for each unit of the 30-day future's"),
  residual: z.number().describe('The deviation of the rest of its move, on an average day'),
});
export type EquityLink = z.infer<typeof equityLinkSchema>;

const equityRiskSchema = z.object({
  level: z.number().nullable().describe('Of the index; SPY or ES stands in without it'),
  delta: dollars.describe("For a rise of one point in the index, at each strike's own volatility"),
  dollars: dollars.describe('The holding of the index that has this delta'),
  contracts: z.number().describe('The same, in ES futures'),
  gamma: dollars.describe('The change in delta for that rise'),
  vega: dollars.describe("For a point of SPX's volatility"),
  weightedVega: dollars.describe("For a point of SPX's 30-day volatility"),
  vegaByExpiry: z.array(vegaSchema),
  link: equityLinkSchema
    .optional()
    .describe('How scenarios and value at risk tie the index to VIX; absent until they have run'),
});
export type EquityRisk = z.infer<typeof equityRiskSchema>;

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
  equity: dollars
    .optional()
    .describe('Not a further part: what open S&P 500 positions made of total'),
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
  thetaToClose: dollars.nullable().optional(),
  equityDelta: dollars
    .nullable()
    .optional()
    .describe('Only on the S&P 500: for a point of the index'),
  equityGamma: dollars.nullable().optional(),
  equityVega: dollars.nullable().optional(),
  note: z.string().optional().describe('Where price comes from, if not from its own quote'),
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

const otherHoldingSchema = positionSchema
  .pick({ symbol: true, book: true, quantity: true })
  .extend({ value: dollars.nullable().describe('As its file gives it; vixd does not price it') });
export type OtherHolding = z.infer<typeof otherHoldingSchema>;

const scenariosSchema = z.object({
  asOf: time.describe('Market time of the slower cycle that worked these out'),
  grid: z.object({
    curveMoves: z.array(z.number()).describe('Of the 30-day future: 0.25 is a rise of a quarter'),
    volMoves: z.array(z.number()).describe('Of 30-day volatility, as a share of itself'),
    profits: z.array(z.array(dollars)).describe('profits[curve move][vol move]'),
    equityMoves: z
      .array(z.number())
      .optional()
      .describe("The S&P 500's move with each curve move, if the book holds it"),
  }),
  named: z.array(
    z.object({
      name: z.string(),
      source: z.enum(['history', 'user']),
      curveMove: z.number().describe('Of the 30-day future'),
      volMove: z.number(),
      equityMove: z.number().optional().describe("The S&P 500's, if the book holds it"),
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
  tradingDays: z
    .number()
    .optional()
    .describe("The day's length on the variance clock; an ordinary weekday is 1"),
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
  vega: dollars.describe('Dollars per vol point, of VIX and every ETP alike'),
  weightedVega: dollars
    .optional()
    .describe(
      'Dollars per point of 30-day volatility, when other expiries and products move as they usually do with it',
    ),
  vegaByExpiry: z.array(vegaSchema),
  vegaByUnderlying: z.array(underlyingVegaSchema).optional(),
  equity: equityRiskSchema
    .optional()
    .describe(
      'The S&P 500, which the deltas, gammas and vegas above leave out; absent if none is priced',
    ),
  theta: dollars.describe('Dollars per calendar day, with futures and volatilities unchanged'),
  thetaToClose: dollars.optional().describe('The same up to nextClose, on the variance clock'),
  nextClose: time.optional(),
  rollCarry: dollars.describe('Dollars per calendar day if futures slide along an unchanged curve'),
  products: z.array(productExposureSchema),
  hedges: z.array(hedgeSchema).describe('The futures trades that flatten delta'),
  scenarios: scenariosSchema.nullable().describe('Null until the slower cycle has run'),
  valueAtRisk: valueAtRiskSchema.nullable(),
  modelRange: modelRangeSchema
    .nullable()
    .optional()
    .describe(
      'Of value. Absent if nothing held depends on the model, and null until it is measured',
    ),
  limits: z.array(limitUseSchema),
  premiumLimits: z.array(limitUseSchema).optional().describe("The desk's, the same in every book"),
  marketLimits: z.array(limitUseSchema).optional().describe("The desk's, on other market figures"),
  unmatchedLimits: z.array(unmatchedLimitSchema).optional().describe("The desk's too"),
  positions: z.array(positionSchema),
  otherHoldings: z
    .array(otherHoldingSchema)
    .optional()
    .describe("Outside vixd's markets: in no figure, and no reason to degrade the record"),
  closed: z.array(closedPositionSchema).optional().describe('Rows deleted or reduced today'),
});
export type Risk = z.infer<typeof riskSchema>;
