import type { CoreFit } from '@vixd/calibration';
import { FIT_GROUPS, HEADLINE_PRODUCT } from '@vixd/market';
import { markStale, type Curve, type Provenance } from '@vixd/records';
import type { QuoteChange } from '@vixd/store';
import { ApartLanes } from './apart-lanes.ts';
import type { ApartFindings, ApartRequest } from './apart-thread.ts';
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

/** The lane of VIX and VXX, and the others. Each uses the others' last results, and waits for none. */
export class FitLanes {
  readonly #context: LaneContext;
  readonly #options: FitLanesOptions;
  readonly #core: FitLane<FitRequest, FitReply>;
  readonly #apart: ApartLanes;
  readonly #fitMs: Record<string, number> = {};
  #fit: Fit | undefined;
  #hasCoreFailed = false;
  #jointJson: FitRequest['jointJson'];
  /** What the core's thread has yet to hear of. */
  #isNew = { joint: false, apart: false };

  constructor(context: LaneContext, options: FitLanesOptions) {
    this.#context = context;
    this.#options = options;
    this.#core = new FitLane(context, {
      thread: ['fit-thread.js', context.desk],
      specs: FIT_GROUPS.core,
      intervalMs: context.timing.fitIntervalMs,
      request: (isFirst) => this.#coreRequest(isFirst),
      onFit: (fit) => this.#onCoreFit(fit),
      onFailure: () => ([this.#fit, this.#hasCoreFailed] = [undefined, true]),
    });
    this.#apart = new ApartLanes(context, {
      core: () => this.#coreFindings(),
      headline: () => this.#fit && headlineOf(this.#fit, context),
      onFindings: (hasMeasures) => this.onApartFindings(hasMeasures),
    });
  }

  /** The last fit time of each record. */
  get fitMs(): Record<string, number> {
    return { ...this.#fitMs, ...this.#apart.fitMs };
  }

  /** The other groups are given the core's forwards and surface, so they let it go first after a break. */
  request(change?: QuoteChange): void {
    this.#core.request(change);
    if (this.#fit || this.#hasCoreFailed) this.#apart.request(change);
  }

  restart(): void {
    this.#core.restart();
    this.#apart.restart();
    this.#isNew.apart = true;
    this.#fit = undefined;
  }

  /** Sets a joint calibration that each later fit is compared with. */
  compareWith(job: 'slv' | 'slv-curve', json: string): void {
    this.#jointJson = { ...this.#jointJson, [job]: json };
    this.#isNew.joint = true;
  }

  /** Another thread, or another calibrator, has fitted its underlyings. */
  onApartFindings(hasMeasures = true): void {
    this.#tellTicks();
    if (!hasMeasures) return;
    this.#isNew.apart = true;
    this.#core.request();
  }

  async stop(): Promise<void> {
    await Promise.all([this.#core.stop(), this.#apart.stop()]);
  }

  #apartFindings(): ApartFindings[] {
    return [...this.#apart.findings, ...(this.#context.peers?.apartFindings() ?? [])];
  }

  #coreFindings(): ApartRequest['core'] {
    const { parity = [], spots = {} } = this.#fit ?? {};
    return { parity, spots, curve: this.#options.lastCurve() };
  }

  #coreRequest(isFirst: boolean): FitRequest {
    const { joint, apart } = this.#isNew;
    this.#isNew = { joint: false, apart: false };
    return {
      curve: this.#options.lastCurve(),
      jointJson: joint || isFirst ? this.#jointJson : undefined,
      apart: apart || isFirst ? this.#apartFindings().map(({ measures }) => measures) : undefined,
    };
  }

  #onCoreFit(fit: Fit): void {
    const isOfNewQuotes = fit.provenance.snapshot !== this.#fit?.provenance.snapshot;
    this.#fit = fit;
    Object.assign(this.#fitMs, fit.fitMs);
    this.#tellTicks();
    this.#options.onFit(fit);
    this.#context.peers?.handOver(this.#coreFindings(), fit.provenance);
    if (isOfNewQuotes) this.#apart.request();
  }

  #tellTicks(): void {
    if (!this.#fit) return;
    const { parity, spots: own } = this.#fit;
    const spots = this.#apartFindings().reduce((all, one) => ({ ...all, ...one.spots }), own);
    this.#options.onOptions({ parity, spots });
  }
}

/** While VXX's source is interrupted, what is priced from its surface is stale too. */
function headlineOf(
  { records, provenance }: Fit,
  { latest }: LaneContext,
): ApartRequest['headline'] {
  const name = `smiles:${HEADLINE_PRODUCT}` as const;
  const outages = latest.outagesOf(name);
  return {
    marketTime: Date.parse(provenance.asOf),
    smiles: outages.length > 0 ? markStale(records[name], ...outages) : records[name],
    localVol: records[`local-vol:${HEADLINE_PRODUCT}`],
  };
}
