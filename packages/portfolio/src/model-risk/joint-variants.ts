import type { Calendar } from '@vixd/market';
import type { MarketFit, RecordSet, SurfaceFit } from '@vixd/records';
import { calibrateForm, RANKS, type CurveHistory, type JointSettings } from '@vixd/slv';
import type { PathModel } from '../pricing/joint-model.ts';

/** A setting that listed options leave free, and the flag that sets it. */
export interface Parameter {
  parameter: string;
  flag: string;
}

/** A numeric setting, the form that it is varied in, and its ends. */
interface Axis {
  key: keyof JointSettings;
  flag: string;
  form: JointSettings['form'];
  ends: number[];
}

const FORMS = ['curve', 'scaled', 'local-correlation'] as const;

/** The first two's ends are the lowest and highest of single years from 2014 to 2025. */
const AXES: Axis[] = [
  { key: 'curveCorrelation', flag: '--curve-correlation', form: 'curve', ends: [0.93, 0.987] },
  { key: 'volDecay', flag: '--vol-decay', form: 'curve', ends: [0.6, 0.96] },
  { key: 'volOfVol', flag: '--vol-of-vol', form: 'curve', ends: [0, 2.2] },
  { key: 'varianceSpeed', flag: '--variance-speed', form: 'curve', ends: [0.5, 10] },
  { key: 'varianceLevel', flag: '--variance-level', form: 'curve', ends: [0.5, 5] },
  { key: 'varianceCorrelation', flag: '--variance-correlation', form: 'curve', ends: [0, 1] },
  { key: 'meanReversion', flag: '--joint-mean-reversion', form: 'scaled', ends: [3, 10] },
  { key: 'correlation', flag: '--correlation', form: 'scaled', ends: [0.8, 0.97] },
];

/** A range needs far less precision than a price. */
const MOST_PATHS = 8192;

/** Calibrations that differ from the priced one only in their random numbers. */
const REPLICAS = 5;

const NO_SURFACE: SurfaceFit = {
  smiles: { fitMs: 0, slices: [] },
  localVol: { spot: null, slabs: [] },
};

/** Other calibrations of the joint model, to the smiles in some records. Each takes a moment. */
export class JointVariants {
  readonly #base: PathModel;
  readonly #fit: MarketFit;
  readonly #calendar: Calendar;
  readonly #settings: JointSettings;

  constructor(
    base: PathModel,
    {
      records,
      calendar,
      settings,
    }: { records: RecordSet; calendar: Calendar; settings: JointSettings },
  ) {
    const surfaceOf = (symbol: string): SurfaceFit => {
      const [smiles, localVol] = [records[`smiles:${symbol}`], records[`local-vol:${symbol}`]];
      return smiles && localVol ? { smiles, localVol } : NO_SURFACE;
    };
    const marketTime = Date.parse(records['smiles:VIX']?.asOf ?? base.asOf);
    this.#base = base;
    this.#fit = { marketTime, VIX: surfaceOf('VIX'), VXX: surfaceOf('VXX') };
    this.#calendar = calendar;
    const paths = Math.min(settings.paths, MOST_PATHS);
    this.#settings = { ...settings, paths, search: false, variance: 'cir' };
  }

  /** How much of a replica's noise the priced calibration has, for its greater number of paths. */
  get noiseShare(): number {
    const { paths, passes } = this.#base;
    // Only a warm start ends after one pass, and that pass has half the paths.
    return Math.sqrt(this.#settings.paths / (passes === 1 ? paths / 2 : paths));
  }

  /**
   * `model` is absent for a calibration that does not fit the quotes. An end that does not is tried
   * once more, halfway back, since the quotes may still allow much of the way there.
   */
  *variants(): Generator<Parameter & { model?: PathModel }> {
    const centres = new Map<JointSettings['form'], PathModel['parameters']>();
    for (const form of FORMS) {
      const centre = this.#calibrate({ form });
      centres.set(form, centre.parameters);
      yield { parameter: 'joint.form', flag: '--form', model: ifFitting(centre) };
    }
    for (const { key, flag, form, ends } of AXES) {
      const named = { parameter: `joint.${key}`, flag };
      const at = (value: number): PathModel | undefined =>
        ifFitting(this.#calibrate({ form, [key]: value }));
      for (const end of ends) {
        const [model, centre] = [at(end), centres.get(form)?.[key]];
        yield { ...named, model };
        if (model || typeof centre !== 'number' || centre === end) continue;
        yield { ...named, model: at((centre + end) / 2) };
      }
    }
  }

  *replicas(): Generator<PathModel> {
    const { form, meanReversion, volOfVol } = this.#base.parameters as Partial<JointSettings>;
    for (let replica = 1; replica <= REPLICAS; replica++) {
      const seed = this.#settings.seed + 1e6 * replica;
      yield this.#calibrate({ form, meanReversion, volOfVol, seed });
    }
  }

  #calibrate(changes: Partial<JointSettings>): PathModel {
    const settings = { ...this.#settings, ...changes };
    const options = { fit: this.#fit, calendar: this.#calendar, settings, now: () => 0 };
    const record = calibrateForm({
      ...options,
      history: historyOf(this.#base),
      skipsStepCheck: true,
    });
    return { ...record, asOf: record.model?.marketTime ?? this.#base.asOf };
  }
}

function ifFitting(model: PathModel): PathModel | undefined {
  return model.reasons.length === 0 ? model : undefined;
}

/** A whole-curve model keeps what it took from history. */
function historyOf({ model, parameters }: PathModel): CurveHistory | undefined {
  if (model?.version !== 2) return undefined;
  const correlations = model.correlations.slice(0, RANKS).map((row) => row.slice(0, RANKS));
  return { days: Number(parameters.historyDays), correlations, volDecay: model.volDecay };
}
