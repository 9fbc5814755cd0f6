import { quotedVolsOf } from '@vixd/local-vol';
import { OPTION_SPECS, SPX_OPTIONS, standardCalendar, VIX_OPTIONS } from '@vixd/market';
import {
  curvePointSchema,
  familyOf,
  localVolSchema,
  membersOf,
  type FlaggedInput,
  type Published,
  type RecordName,
  type RecordSet,
  type Slice,
} from '@vixd/records';
import { z } from 'zod';
import { equityKeyOf, equityProducts } from './equity-prices.ts';

const sliceStateSchema = z.object({
  expiry: z.string(),
  root: z.string().optional(),
  /** Whether it was derived from another product's surface, for want of quotes. */
  isDerived: z.boolean().optional(),
  t: z.number(),
  forward: z.number(),
  discount: z.number(),
  /** The quoted strikes, and the published model volatility of each. */
  strikes: z.array(z.number()),
  vols: z.array(z.number()),
});
export type SliceState = z.infer<typeof sliceStateSchema>;

const surfaceStateSchema = z.object({
  time: z.number(),
  localVol: localVolSchema,
  slices: z.array(sliceStateSchema),
});
export type SurfaceState = z.infer<typeof surfaceStateSchema>;

const productStateSchema = z.object({
  /** The market price, or else the fair value. */
  price: z.number().nullable(),
  /** What the price was at the previous close, had its premium been the same. */
  previousClose: z.number().nullable(),
  previousCloseDate: z.string(),
  /** The published closing value behind `previousClose`. */
  closingValue: z.number().nullable().optional(),
  isQuoted: z.boolean().optional(),
  splitFactor: z.number(),
  leverage: z.number(),
  effectiveLeverage: z.number(),
  holdings: z.array(
    z.object({ expiry: z.string(), weight: z.number(), price: z.number().nullable() }),
  ),
});
export type ProductState = z.infer<typeof productStateSchema>;

const pointStateSchema = curvePointSchema
  .pick({ expiry: true, forward: true, monthly: true, previousClose: true })
  .extend({
    /** Only for the future that settled today. `later` are the other forwards at that time. */
    settlement: z
      .object({ final: z.boolean(), later: z.record(z.string(), z.number()).optional() })
      .optional(),
  });
export type PointState = z.infer<typeof pointStateSchema>;

const startSchema = z.object({
  since: z.number(),
  fromClose: z.boolean(),
  /** How good a source a product's start has. */
  rank: z.number().optional(),
  /** A close in the user's history that was too far from the market to believe. */
  ignoredClose: z.number().optional(),
});
/** Where the profit of whatever rests on one underlying starts. */
export type Start = z.infer<typeof startSchema>;

const currentStateSchema = z.object({
  time: z.number(),
  origin: z.string(),
  curve: z.object({
    spot: z.number().nullable(),
    index: z.number().nullable(),
    meanReversion: z.number(),
    points: z.array(pointStateSchema),
  }),
  /** The ETPs by symbol, and the prices of the S&P 500. */
  products: z.record(z.string(), productStateSchema),
  /** SPX as quoted. */
  equityIndex: z.number().optional(),
  /** By underlying. */
  surfaces: z.record(z.string(), surfaceStateSchema.optional()),
  /** A product's price as its options imply it, when that is not the one that they were fitted at. */
  impliedSpots: z.record(z.string(), z.number().optional()),
  /** Barrier options whose barrier has been touched, by their ids. */
  touched: z.array(z.string()),
  /**
   * The underlyings, and the expiries of the forwards, whose level may be a slip. It must not touch
   * a barrier or start the day's profit for good.
   */
  doubtful: z.array(z.string()).optional(),
  /** The underlyings whose surface is the last one, for want of a fresh one. */
  carried: z.array(z.string()).optional(),
  /** Products' prices when their options expired, by `expiryKey`. */
  expiryPrices: z.record(z.string(), z.number()).optional(),
  /** Only in a day's opening market: by product, and under `VX` for the futures. */
  starts: z.record(z.string(), startSchema).optional(),
  /** Only there too: the expiries whose previous close is an estimate. */
  estimated: z.array(z.string()).optional(),
});

/** All that valuation needs of the published records. It is stored, so add only optional fields. */
export type MarketState = z.infer<typeof currentStateSchema>;

/** Reads the stored form of any version. Version 1 had a field for each of two underlyings. */
export const marketStateSchema = z.preprocess((stored) => {
  if (typeof stored !== 'object' || stored === null || 'surfaces' in stored) return stored;
  const { VIX, VXX, optionsSpot, ...rest } = stored as Record<string, unknown>;
  return { ...rest, surfaces: { VIX, VXX }, impliedSpots: { VXX: optionsSpot } };
}, currentStateSchema);

export function expiryKey(symbol: string, expiry: string): string {
  return `${symbol} ${expiry}`;
}

/** The families of records that valuation reads on every fit. */
export const MARKET_FAMILIES = ['curve', 'smiles', 'local-vol', 'etp', 'equity'] as const;

/** The newest of the records that valuation reads. Its time is the market's. */
export function newestRecord(records: RecordSet): Published | undefined {
  const families: readonly string[] = MARKET_FAMILIES;
  let newest: Published | undefined;
  for (const [name, record] of Object.entries(records)) {
    if (!record || !families.includes(familyOf(name as RecordName))) continue;
    const lead = newest ? Date.parse(record.asOf) - Date.parse(newest.asOf) : 1;
    if (lead > 0 || (lead === 0 && name === 'curve')) newest = record;
  }
  return newest;
}

/** There is no market until there is a record. */
export function marketStateOf(records: RecordSet, touched: string[] = []): MarketState | undefined {
  const newest = newestRecord(records);
  if (!newest) return undefined;
  const { spot = null, index = null, meanReversion = 0 } = records.curve ?? {};
  const surfaces = Object.fromEntries(
    OPTION_SPECS.map(({ symbol }) => [symbol, surfaceStateOf(records, symbol)]),
  );
  const etps = membersOf(records, 'etp').map(
    ([symbol, etp]) => [symbol, productStateOf(etp)] as const,
  );
  return {
    time: Date.parse(newest.asOf),
    origin: newest.origin,
    curve: { spot, index, meanReversion, points: pointsOf(records.curve) },
    products: {
      ...Object.fromEntries(etps),
      ...equityProducts(records.equity, surfaces[SPX_OPTIONS.symbol]),
    },
    equityIndex: records.equity?.index?.price,
    surfaces,
    impliedSpots: {},
    touched,
    ...doubtfulLevels(records),
  };
}

function doubtfulLevels(records: RecordSet): Pick<MarketState, 'doubtful'> {
  const doubts = (record: Published | undefined, kind: FlaggedInput['kind']): boolean =>
    record?.flaggedInputs?.some((one) => one.kind === kind && one.status === 'degraded') ?? false;
  const doubtful = membersOf(records, 'etp')
    .filter(([, etp]) => doubts(etp, etp.marketPrice === null ? 'future' : 'etp'))
    .map(([symbol]) => symbol);
  const { curve } = records;
  if (doubts(curve, curve?.index === null ? 'future' : 'index')) doubtful.push(VIX_OPTIONS.symbol);
  for (const { kind, status, expiry } of curve?.flaggedInputs ?? []) {
    if (kind !== 'index' && status === 'degraded' && expiry !== null) doubtful.push(expiry);
  }
  for (const input of records.equity?.flaggedInputs ?? []) {
    // With a fit, the index's level is its options', whatever its own quote.
    const isImplied =
      input.kind === 'index' && records[`smiles:${SPX_OPTIONS.symbol}`]?.slices.length;
    if (input.kind !== 'feed' && !isImplied) doubtful.push(equityKeyOf(input));
  }
  return doubtful.length > 0 ? { doubtful } : {};
}

function pointsOf(curve: Published<'curve'> | undefined): PointState[] {
  if (!curve?.settled) return curve?.points ?? [];
  const { expiry, price: forward, final, previousClose } = curve.settled;
  const monthly = standardCalendar.isMonthlyExpiry(expiry);
  return [{ expiry, forward, monthly, previousClose, settlement: { final } }, ...curve.points];
}

function productStateOf(etp: Published<'etp:'>): ProductState {
  const { priorClose, leverage, effectiveLeverage } = etp;
  return {
    price: etp.marketPrice ?? etp.fairValue,
    previousClose: previousPriceOf(etp),
    previousCloseDate: priorClose?.date ?? etp.previousCloseDate,
    closingValue: priorClose ? priorClose.value : etp.previousClose,
    isQuoted: etp.marketPrice !== null,
    splitFactor: priorClose?.splitFactor ?? etp.splitFactor,
    leverage,
    effectiveLeverage,
    holdings: etp.holdings
      .filter(({ weight }) => weight > 0)
      .map(({ expiry, weight, price }) => ({ expiry, weight, price })),
  };
}

/** Once today has settled, the record stands on today's close, and the day began a close earlier. */
function previousPriceOf(etp: Published<'etp:'>): number | null {
  const { value, growth: toLastClose } = etp.priorClose ?? { value: etp.previousClose, growth: 1 };
  if (value !== null && etp.fairValue !== null) return value * (1 + (etp.premium ?? 0));
  if (etp.marketPrice === null || etp.indexReturn === null) return null;
  const growth = (toLastClose ?? 0) * (1 + etp.leverage * etp.indexReturn);
  return growth > 0 ? etp.marketPrice / growth : null;
}

/** Ticks outnumber fits, so a fit's state is kept, and with it the smiles that were solved for it. */
const surfaceStates = new WeakMap<Slice[], SurfaceState>();

function surfaceStateOf(records: RecordSet, symbol: string): SurfaceState | undefined {
  const [smiles, fitted] = [records[`smiles:${symbol}`], records[`local-vol:${symbol}`]];
  if (!smiles?.slices.length || !fitted?.slabs.length) return undefined;
  const known = surfaceStates.get(smiles.slices);
  if (known?.localVol.slabs === fitted.slabs) return known;
  const { spot, slabs, meanReversion, points, forwards, yields } = fitted;
  const state = {
    time: Date.parse(fitted.asOf),
    localVol: { spot, slabs, meanReversion, points, forwards, ...(yields && { yields }) },
    slices: smiles.slices.map(sliceStateOf),
  };
  surfaceStates.set(smiles.slices, state);
  return state;
}

function sliceStateOf(slice: Slice): SliceState {
  const { expiry, root, t, forward, discount } = slice;
  const isDerived = slice.source === 'index';
  return {
    expiry,
    root,
    t,
    forward,
    discount,
    ...quotedVolsOf(slice),
    ...(isDerived && { isDerived }),
  };
}
