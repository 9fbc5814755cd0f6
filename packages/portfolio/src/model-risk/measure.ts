import type { FitSettings } from '@vixd/local-vol';
import { optionSpec, standardCalendar, VIX_OPTIONS } from '@vixd/market';
import type { RecordSet } from '@vixd/records';
import type { JointSettings } from '@vixd/slv';
import type { RiskConfig } from '../config.ts';
import type { DeskTerms } from '../market/desk-terms.ts';
import type { MarketState } from '../market/market-state.ts';
import { Market } from '../market/market.ts';
import {
  isPathProduct,
  needsJointModel,
  settlesAt,
  type Instrument,
} from '../positions/instrument.ts';
import { JointModel, pathModelName, type PathModel } from '../pricing/joint-model.ts';
import { pathPricerOf } from '../pricing/path-pricer.ts';
import { formulaPrice } from '../pricing/valuer.ts';
import { JointVariants, type Parameter } from './joint-variants.ts';
import { MEAN_REVERSION, surfaceVariants } from './surface-variants.ts';

/** One other calibration. Plain data, so it crosses threads. */
export interface Variant extends Parameter {
  /** A calibration of one model moves no price that the other gives. */
  model: 'joint' | 'surface';
  /** By id, how far it moves each price that it gives. Absent if it does not fit the quotes. */
  shifts?: Map<string, number>;
}

export interface ModelRisk {
  time: number;
  variants: Variant[];
  /** By id, for everything that was measured: the standard deviation that the calibration adds. */
  noise: Map<string, number>;
}

export interface ModelRiskInputs extends DeskTerms {
  records: RecordSet;
  state: MarketState;
  config: RiskConfig;
  models: { joint: JointSettings; fit: FitSettings };
}

/** No option fixes how much of the first quoted expiry's variance comes before this one. */
export function precedesQuotes(instrument: Instrument, { surfaces }: MarketState): boolean {
  if (!('strike' in instrument) || optionSpec(instrument.symbol) !== VIX_OPTIONS) return false;
  if (needsJointModel(instrument)) return false;
  const first = surfaces[instrument.symbol]?.slices.at(0);
  return first !== undefined && instrument.expiry < first.expiry;
}

/** Whether listed options leave its price open. */
export function isModelDependent(instrument: Instrument, state: MarketState): boolean {
  if (!('strike' in instrument) || settlesAt(instrument) <= state.time) return false;
  const isOpen = isPathProduct(instrument) && !state.touched.includes(instrument.id);
  return isOpen || precedesQuotes(instrument, state);
}

/** Prices the model-dependent instruments under other calibrations. It takes some seconds. */
export function measureModelRisk(
  instruments: readonly Instrument[],
  inputs: ModelRiskInputs,
): ModelRisk {
  const { records, state, config, models, calendar = standardCalendar } = inputs;
  const dependent = instruments.filter((instrument) => isModelDependent(instrument, state));
  const [onJoint, onSurface] = [true, false].map((wanted) =>
    dependent.filter((instrument) => needsJointModel(instrument) === wanted),
  );
  const pricesOf = (
    held: Instrument[],
    model: PathModel | undefined,
    then = state,
  ): Map<string, number> =>
    priceAll(held, new Market(then, config, inputs), new JointModel(model, config));
  const risk: ModelRisk = {
    time: state.time,
    variants: [],
    noise: new Map(dependent.map(({ id }) => [id, 0])),
  };

  const base = records[pathModelName(records)];
  const prices = pricesOf(onJoint, base);
  if (base?.model && prices.size > 0) {
    const others = new JointVariants(base, { records, calendar, settings: models.joint });
    for (const { model, ...parameter } of others.variants()) {
      const shifts = model && difference(pricesOf(onJoint, model), prices);
      risk.variants.push({ ...parameter, model: 'joint', shifts });
    }
    const replicas = Array.from(others.replicas(), (model) => pricesOf(onJoint, model));
    for (const id of prices.keys()) {
      const samples = replicas.flatMap((replica) => replica.get(id) ?? []);
      risk.noise.set(id, others.noiseShare * deviationOf(samples));
    }
  }
  if (onSurface.length > 0) {
    const [control, ...others] = surfaceVariants({
      records,
      state,
      calendar,
      settings: models.fit,
    }).map((then) => then && pricesOf(onSurface, undefined, then));
    for (const other of others) {
      const shifts = other && control && difference(other, control);
      risk.variants.push({ ...MEAN_REVERSION, model: 'surface', shifts });
    }
  }
  return risk;
}

/** The same, given the models' settings, unless the desk has turned it off. */
export function modelRiskIfWanted(
  instruments: readonly Instrument[],
  { models, ...inputs }: Omit<ModelRiskInputs, 'models'> & Partial<ModelRiskInputs>,
): ModelRisk | undefined {
  return models && inputs.config.modelRange
    ? measureModelRisk(instruments, { ...inputs, models })
    : undefined;
}

function priceAll(
  instruments: Instrument[],
  market: Market,
  joint: JointModel,
): Map<string, number> {
  const prices = new Map<string, number>();
  for (const instrument of instruments) {
    const priced = isPathProduct(instrument)
      ? pathPricerOf(instrument, market, joint)(market)
      : formulaPrice(instrument, market);
    if (typeof priced === 'number') prices.set(instrument.id, priced);
    else if ('price' in priced) prices.set(instrument.id, priced.price);
  }
  return prices;
}

function difference(prices: Map<string, number>, base: Map<string, number>): Map<string, number> {
  return new Map(
    [...prices].flatMap(([id, price]) => {
      const from = base.get(id);
      return from === undefined ? [] : [[id, price - from] as const];
    }),
  );
}

function deviationOf(samples: number[]): number {
  const mean = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  const squares = samples.reduce((sum, sample) => sum + (sample - mean) ** 2, 0);
  return Math.sqrt(squares / Math.max(samples.length - 1, 1));
}
