import { verdictOf, type Assessed, type ModelRange, type Risk } from '@vixd/records';
import { Market } from '../market/market.ts';
import type { Unpriced } from '../market/unpriced.ts';
import { modelRiskIfWanted, type ModelRiskInputs } from '../model-risk/measure.ts';
import { modelFindings, withNoise } from '../model-risk/range.ts';
import { isPathProduct, needsJointModel, type Instrument } from '../positions/instrument.ts';
import { DEFAULT_BOOK, emptyBook } from '../positions/position.ts';
import { JointModel, pathModelName } from '../pricing/joint-model.ts';
import { isTouched, pathPricerOf } from '../pricing/path-pricer.ts';
import { pathRisk } from '../pricing/path-risk.ts';
import type { UnitRisk } from '../pricing/unit-risk.ts';
import { unquotedProduct } from '../pricing/unquoted-barrier.ts';
import { Valuer } from '../pricing/valuer.ts';
import { europeanPrice } from '../pricing/vanilla.ts';
import { inheritVerdicts } from './provenance.ts';
import { measureSensitivities } from './sensitivities.ts';

/** One product's price in points, and the risk of one contract in dollars. */
export interface ProductPrice extends Pick<
  Risk,
  | 'value'
  | 'smileDynamics'
  | 'delta'
  | 'netDelta'
  | 'blackNetDelta'
  | 'gamma'
  | 'blackGamma'
  | 'vega'
  | 'theta'
  | 'thetaToClose'
  | 'nextClose'
  | 'equity'
  | 'products'
> {
  product: string;
  description: string;
  model: 'market' | 'local-vol' | 'joint';
  price: number;
  standardError: number | null;
  /** Null unless the price depends on the model, and its range has been measured. */
  range: Pick<ModelRange, 'low' | 'high'> | null;
  modelRange: ModelRange | null;
  /** Of the joint model, if that gave the price. */
  form: string | null;
  multiplier: number;
  forward: number | null;
  t: number | null;
  vol: number | null;
  /** For a barrier: the same option without it. */
  plainPrice: number | null;
}

/** `short` makes it a spread of two plain options that differ only in their strikes. */
export function priceProduct(
  instrument: Instrument,
  { records, state, config, ...desk }: Omit<ModelRiskInputs, 'models'> & Partial<ModelRiskInputs>,
  short?: Instrument,
): Assessed<ProductPrice> | Unpriced {
  const market = new Market(state, config, desk);
  const joint = records[pathModelName(records)];
  const estimates = new Map<string, UnitRisk | Unpriced>();
  if (isPathProduct(instrument)) {
    const pricer = pathPricerOf(instrument, market, new JointModel(joint, config));
    estimates.set(instrument.id, pathRisk(instrument, pricer, market));
  }
  const valuer = new Valuer(market, estimates);
  const risk = valuer.riskOf(instrument);
  if ('reason' in risk) return risk;

  const sold = short && valuer.riskOf(short);
  if (sold && 'reason' in sold) return sold;

  const price = risk.price - (sold?.price ?? 0);
  const { id, description, multiplier } = short ? spreadOf(instrument, short) : instrument;
  const legs = short ? [instrument, short] : [instrument];
  const held = legs.map((leg, index) => ({ instrument: leg, size: index === 0 ? 1 : -1 }));
  const rows = held.map(({ instrument: leg, size }) => ({
    ...{ symbol: leg.id, book: DEFAULT_BOOK, quantity: size },
    ...{ price: undefined, instrument: leg },
  }));
  const book = { ...emptyBook(DEFAULT_BOOK), positions: rows };
  const {
    positions,
    profit,
    unpriced,
    unknown,
    hedges,
    rollCarry,
    vegaByExpiry,
    vegaByUnderlying,
    delta,
    ...figures
  } = measureSensitivities(book.positions, { valuer });
  const reasons = risk.caveat ? [`The price is less reliable: ${risk.caveat}.`] : [];
  const notes = isTouched(instrument, market) ? ['The barrier has been touched.'] : [];
  positions.forEach(({ note }, index) => {
    if (note) notes.push(`${legs[index].description}: ${note}.`);
  });
  const modelRisk = modelRiskIfWanted(legs, { records, state, config, ...desk });
  const found = modelFindings(price, held, { state, risk: modelRisk });
  const isJoint = needsJointModel(instrument);
  notes.push(...found.notes, ...(isJoint ? (joint?.notes ?? []) : []));
  return {
    product: id,
    description,
    price,
    standardError:
      risk.standardError === undefined ? null : withNoise(risk.standardError, id, modelRisk),
    range: found.range ? { low: found.range.low, high: found.range.high } : null,
    modelRange: found.range ?? null,
    form: isJoint && joint?.model ? String(joint.parameters.form) : null,
    multiplier,
    vol: short ? null : risk.vol,
    ...modelTerms(instrument, market),
    ...figures,
    delta: delta.filter((rung) => rung.dollarsPerPoint !== 0),
    ...inheritVerdicts(verdictOf(reasons, notes), book, records),
  };
}

/** The first option, named with both strikes. */
function spreadOf(long: Instrument, short: Instrument): Instrument {
  const second = 'strike' in short ? short.strike : '';
  const id = long.id.replace(/[CP]$/, `/${second}$&`);
  const description = long.description.replace(/ (call|put)$/, `/${second}$& spread`);
  return { ...long, id, description };
}

function modelTerms(
  instrument: Instrument,
  market: Market,
): Pick<ProductPrice, 'model' | 'forward' | 't' | 'plainPrice'> {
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
