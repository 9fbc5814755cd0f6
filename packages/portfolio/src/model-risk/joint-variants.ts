import type { Calendar } from '@vixd/market';
import type { MarketFit, RecordSet, SurfaceFit } from '@vixd/records';
import { calibrateForm, RANKS, type CurveHistory, type JointSettings } from '@vixd/slv';
import type { PathModel } from '../pricing/joint-model.ts';

/** A setting that listed options leave free, and the flag that sets it. */
export interface Parameter {
  parameter: string;
  flag: string;
}

interface Axis extends Parameter {
  /** What each calibration along it changes. */
  settings: Partial<JointSettings>[];
}

const along = (
  form: JointSettings['form'],
  key: keyof JointSettings,
  { flag, values }: { flag: string; values: number[] },
): Axis => ({
  parameter: `joint.${key}`,
  flag,
  settings: values.map((value) => ({ form, [key]: value })),
});

/** The curve form's ends are the lowest and highest of single years from 2014 to 2025. */
const AXES: Axis[] = [
  {
    parameter: 'joint.form',
    flag: '--form',
    settings: [{ form: 'curve' }, { form: 'scaled' }, { form: 'local-correlation' }],
  },
  along('curve', 'curveCorrelation', { flag: '--curve-correlation', values: [0.93, 0.987] }),
  along('curve', 'volDecay', { flag: '--vol-decay', values: [0.6, 0.96] }),
  along('curve', 'volOfVol', { flag: '--vol-of-vol', values: [0, 2.2] }),
  along('scaled', 'meanReversion', { flag: '--joint-mean-reversion', values: [3, 10] }),
  along('scaled', 'correlation', { flag: '--correlation', values: [0.8, 0.97] }),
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
    return Math.sqrt(this.#settings.paths / this.#base.paths);
  }

  /** `model` is absent for a calibration that does not fit the quotes. */
  *variants(): Generator<Parameter & { model?: PathModel }> {
    for (const { settings, ...parameter } of AXES) {
      for (const changes of settings) {
        const model = this.#calibrate(changes);
        yield { ...parameter, model: model.reasons.length === 0 ? model : undefined };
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
    const record = calibrateForm({ ...options, history: historyOf(this.#base) });
    return { ...record, asOf: record.model?.marketTime ?? this.#base.asOf };
  }
}

/** A whole-curve model keeps what it took from history. */
function historyOf({ model, parameters }: PathModel): CurveHistory | undefined {
  if (model?.version !== 2) return undefined;
  const correlations = model.correlations.slice(0, RANKS).map((row) => row.slice(0, RANKS));
  return { days: Number(parameters.historyDays), correlations, volDecay: model.volDecay };
}
