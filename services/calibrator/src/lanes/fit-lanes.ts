import { APART_GROUPS, type ApartGroup, type CoreFit } from '@vixd/calibration';
import { FIT_GROUPS, HEADLINE_PRODUCT, type Snapshot } from '@vixd/market';
import type { Curve, Provenance } from '@vixd/records';
import type { ApartReply, ApartRequest } from './apart-thread.ts';
import { FitLane } from './fit-lane.ts';
import type { FitReply, FitRequest } from './fit-thread.ts';
import type { LaneContext } from './lane-context.ts';

export type Fit = FitReply & { provenance: Provenance };

export interface FitLanesOptions {
  lastCurve: () => Curve | undefined;
  /** Told of each fit of VIX and VXX. */
  onFit: (fit: Fit) => void;
  /** Told of the forwards and prices that all the options imply, after any fit. */
  onOptions: (evidence: Pick<CoreFit, 'parity' | 'spots'>) => void;
}

/** One lane for each group of underlyings. Each uses the others' last results, and waits for none. */
export class FitLanes {
  /** The last fit time of each record. */
  readonly fitMs: Record<string, number> = {};
  readonly #options: FitLanesOptions;
  readonly #core: FitLane<FitRequest, FitReply>;
  readonly #apart: FitLane<ApartRequest, ApartReply>[];
  readonly #apartFits = new Map<ApartGroup, Pick<ApartReply, 'measures' | 'spots'>>();
  #fit: Fit | undefined;
  #hasCoreFailed = false;
  #jointJson: FitRequest['jointJson'];
  /** What the core's thread has yet to hear of. */
  #isNew = { joint: false, apart: false };

  constructor(context: LaneContext, options: FitLanesOptions) {
    this.#options = options;
    this.#core = new FitLane(context, {
      thread: ['fit-thread.js', context.desk],
      specs: FIT_GROUPS.core,
      intervalMs: context.timing.fitIntervalMs,
      request: (isFirst) => this.#coreRequest(isFirst),
      onFit: (fit) => this.#onCoreFit(fit),
      onFailure: () => ([this.#fit, this.#hasCoreFailed] = [undefined, true]),
    });
    this.#apart = APART_GROUPS.map((group) => this.#apartLane(context, group));
  }

  /** The other groups are given the core's forwards and surface, so they let it go first after a break. */
  request(): void {
    this.#core.request();
    if (this.#fit || this.#hasCoreFailed) for (const lane of this.#apart) lane.request();
  }

  restart(): void {
    for (const lane of [this.#core, ...this.#apart]) lane.restart();
    this.#apartFits.clear();
    this.#isNew.apart = true;
    this.#fit = undefined;
  }

  /** Sets a joint calibration that each later fit is compared with. */
  compareWith(job: 'slv' | 'slv-curve', json: string): void {
    this.#jointJson = { ...this.#jointJson, [job]: json };
    this.#isNew.joint = true;
  }

  async stop(): Promise<void> {
    await Promise.all([this.#core, ...this.#apart].map((lane) => lane.stop()));
  }

  #coreRequest(isFirst: boolean): Omit<FitRequest, 'delta'> {
    const { joint, apart } = this.#isNew;
    this.#isNew = { joint: false, apart: false };
    const measures = [...this.#apartFits.values()].map((fit) => fit.measures);
    return {
      curve: this.#options.lastCurve(),
      jointJson: joint || isFirst ? this.#jointJson : undefined,
      apart: apart || isFirst ? measures : undefined,
    };
  }

  #onCoreFit(fit: Fit): void {
    const isOfNewQuotes = fit.provenance.snapshot !== this.#fit?.provenance.snapshot;
    this.#fit = fit;
    this.#noteFit(fit);
    this.#options.onFit(fit);
    if (isOfNewQuotes) for (const lane of this.#apart) lane.request();
  }

  #apartLane(context: LaneContext, group: ApartGroup): FitLane<ApartRequest, ApartReply> {
    const { desk, timing } = context;
    const specs = FIT_GROUPS[group];
    const isProducts = group === 'products';
    const isQuoted = ({ options, etps, closes }: Snapshot): boolean =>
      specs.some(({ symbol }) => symbol in options || symbol in etps || symbol in closes.navs);
    const remeasure = (): void => {
      this.#isNew.apart = true;
      this.#core.request();
    };
    return new FitLane(context, {
      thread: ['apart-thread.js', { desk, group }],
      specs,
      intervalMs: isProducts ? timing.productFitIntervalMs : timing.spxFitIntervalMs,
      hasWork: isQuoted,
      request: () => {
        const { parity = [], spots = {} } = this.#fit ?? {};
        const core = { parity, spots, curve: this.#options.lastCurve() };
        return { core, headline: isProducts && this.#fit ? headlineOf(this.#fit) : undefined };
      },
      onFit: ({ measures, spots, fitMs }) => {
        const hadMeasures = this.#apartFits.get(group)?.measures.underlyings ?? {};
        this.#apartFits.set(group, { measures, spots });
        this.#noteFit({ fitMs });
        if (Object.keys({ ...hadMeasures, ...measures.underlyings }).length > 0) remeasure();
      },
      onFailure: () => this.#apartFits.delete(group) && remeasure(),
    });
  }

  #noteFit({ fitMs }: Pick<Fit, 'fitMs'>): void {
    Object.assign(this.fitMs, fitMs);
    if (!this.#fit) return;
    const spots = [...this.#apartFits.values()].reduce(
      (all, fit) => ({ ...all, ...fit.spots }),
      this.#fit.spots,
    );
    this.#options.onOptions({ parity: this.#fit.parity, spots });
  }
}

function headlineOf({ records, provenance }: Fit): ApartRequest['headline'] {
  return {
    marketTime: Date.parse(provenance.asOf),
    smiles: records[`smiles:${HEADLINE_PRODUCT}`],
    localVol: records[`local-vol:${HEADLINE_PRODUCT}`],
  };
}
