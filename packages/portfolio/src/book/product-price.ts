import { verdictOf, type Assessed, type PositionRisk, type ProductPrice } from '@vixd/records';
import { Market } from '../market/market.ts';
import type { Unpriced } from '../market/unpriced.ts';
import { modelRiskIfWanted, type ModelRiskInputs } from '../model-risk/measure.ts';
import { modelFindings, withNoise } from '../model-risk/range.ts';
import { isPathProduct, needsJointModel, type Instrument } from '../positions/instrument.ts';
import { DEFAULT_BOOK, emptyBook, type Position } from '../positions/position.ts';
import { JointModel, pathModelName } from '../pricing/joint-model.ts';
import { isTouched, pathPricerOf } from '../pricing/path-pricer.ts';
import type { PathPricer } from '../pricing/path-price.ts';
import { pathRisk } from '../pricing/path-risk.ts';
import type { UnitRisk } from '../pricing/unit-risk.ts';
import { unquotedProduct } from '../pricing/unquoted-barrier.ts';
import { Valuer } from '../pricing/valuer.ts';
import { europeanPrice } from '../pricing/vanilla.ts';
import { inheritVerdicts } from './provenance.ts';
import { measureSensitivities } from './sensitivities.ts';

export type PriceInputs = Omit<ModelRiskInputs, 'models'> & Partial<ModelRiskInputs>;

/** Legs that have one price. Their value is that price, times `packages`, times `multiplier`. */
export interface Package extends Pick<Instrument, 'id' | 'description' | 'multiplier'> {
  legs: (Position & { instrument: Instrument })[];
  packages: number;
}

/** A price, with what it was worked out from. */
export interface ValuedPackage {
  priced: Assessed<ProductPrice>;
  /** For each leg. */
  prices: number[];
  rows: PositionRisk[];
  market: Market;
  pathPricers: ReadonlyMap<string, PathPricer>;
}

type ModelTerms = Pick<ProductPrice, 'model' | 'forward' | 't' | 'plainPrice'>;

/** One contract's price in points, and its risk in dollars. */
export function priceProduct(
  instrument: Instrument,
  inputs: PriceInputs,
): Assessed<ProductPrice> | Unpriced {
  const leg = { symbol: instrument.id, book: DEFAULT_BOOK, quantity: 1, price: undefined };
  const valued = valuePackage(
    { ...instrument, legs: [{ ...leg, instrument }], packages: 1 },
    inputs,
  );
  return 'reason' in valued ? valued : valued.priced;
}

/** A package has no price unless every leg has one. */
export function valuePackage(whole: Package, inputs: PriceInputs): ValuedPackage | Unpriced {
  const { legs } = whole;
  const { records, state, config, calendar, products } = inputs;
  const market = new Market(state, config, { calendar, products });
  const instruments = [...new Set(legs.map((leg) => leg.instrument))];
  const joint = records[pathModelName(records)];
  const model = new JointModel(joint, config);
  const pathPricers = new Map<string, PathPricer>();
  const estimates = new Map<string, UnitRisk | Unpriced>();
  for (const product of instruments.filter(isPathProduct)) {
    const pricer = pathPricerOf(product, market, model);
    pathPricers.set(product.id, pricer);
    estimates.set(product.id, pathRisk(product, pricer, market));
  }
  const valuer = new Valuer(market, estimates);
  const ofLeg = ({ description }: Instrument): string =>
    legs.length > 1 ? ` for ${description}` : '';
  const held: { instrument: Instrument; size: number; risk: UnitRisk }[] = [];
  for (const leg of legs) {
    const { instrument } = leg;
    const risk = valuer.riskOf(instrument);
    if ('reason' in risk) {
      return legs.length > 1 ? { reason: `in ${instrument.id}, ${risk.reason}` } : risk;
    }
    held.push({ instrument, size: weightOf(leg, whole), risk });
  }

  const price = held.reduce((sum, { size, risk }) => sum + size * risk.price, 0);
  const {
    positions: rows,
    profit,
    unpriced,
    hedges,
    rollCarry,
    vegaByExpiry,
    vegaByUnderlying,
    delta,
    ...figures
  } = measureSensitivities(legs, { valuer });
  const [reasons, notes] = [new Set<string>(), new Set<string>()];
  rows.forEach(({ reason, note }, index) => {
    const { instrument } = legs[index];
    if (reason) reasons.add(`The price is less reliable${ofLeg(instrument)}: ${reason}.`);
    if (isTouched(instrument, market))
      notes.add(`The barrier has been touched${ofLeg(instrument)}.`);
    if (note) notes.add(`${instrument.description}: ${note}.`);
  });
  const modelRisk = modelRiskIfWanted(instruments, inputs);
  const found = modelFindings(price, held, { state, risk: modelRisk });
  const isJoint = instruments.some(needsJointModel);
  const verdict = verdictOf(
    [...reasons],
    [...notes, ...found.notes, ...(isJoint ? (joint?.notes ?? []) : [])],
  );
  // Legs share their paths, so their errors are not independent, and only their sum is safe.
  const errors = held.flatMap(({ instrument, size, risk: { standardError } }) =>
    standardError === undefined
      ? []
      : Math.abs(size) * withNoise(standardError, instrument.id, modelRisk),
  );
  const priced = {
    product: whole.id,
    description: whole.description,
    price,
    standardError: errors.length > 0 ? errors.reduce((sum, error) => sum + error) : null,
    range: found.range ? { low: found.range.low, high: found.range.high } : null,
    modelRange: found.range ?? null,
    form: isJoint && joint?.model ? String(joint.parameters.form) : null,
    multiplier: whole.multiplier,
    vol: held.length === 1 ? held[0].risk.vol : null,
    ...sharedTerms(legs.map(({ instrument }) => modelTerms(instrument, market))),
    ...figures,
    delta: delta.filter((rung) => rung.dollarsPerPoint !== 0),
    ...inheritVerdicts(verdict, { ...emptyBook(DEFAULT_BOOK), positions: legs }, records),
  };
  return { priced, prices: held.map(({ risk }) => risk.price), rows, market, pathPricers };
}

/** What multiplies a leg's price in the package's. */
export function weightOf(
  { quantity, instrument }: Package['legs'][number],
  whole: Package,
): number {
  return (quantity / whole.packages) * (instrument.multiplier / whole.multiplier);
}

/** The model that assumes most, and whatever else all the legs agree on. */
function sharedTerms(terms: ModelTerms[]): ModelTerms {
  const shared = (field: 'forward' | 't'): number | null =>
    terms.every((one) => one[field] === terms[0][field]) ? terms[0][field] : null;
  const uses = (model: ModelTerms['model']): boolean => terms.some((one) => one.model === model);
  return {
    model: (['joint', 'local-vol'] as const).find(uses) ?? 'market',
    forward: shared('forward'),
    t: shared('t'),
    plainPrice: terms.length === 1 ? terms[0].plainPrice : null,
  };
}

function modelTerms(instrument: Instrument, market: Market): ModelTerms {
  const quoted = { model: 'market', forward: null, t: null, plainPrice: null } as const;
  if (instrument.kind === 'future' || instrument.kind === 'share') return quoted;
  const options = market.options(instrument);
  if ('reason' in options) {
    return unquotedProduct(instrument, market) ? { ...quoted, model: 'joint' } : quoted;
  }
  const far = instrument.kind === 'spread' ? market.curve.nodeOf(instrument.far) : undefined;
  return {
    model: needsJointModel(instrument) ? 'joint' : 'local-vol',
    forward: far ? far.forward - options.forward : options.forward,
    t: options.t,
    plainPrice: instrument.kind === 'barrier' ? europeanPrice(instrument, options) : null,
  };
}
