import { TickCalibrator, type SurfaceResults } from '@vixd/calibration';
import { HEADLINE_PRODUCT } from '@vixd/market';
import { provenanceOf, type Curve, type RecordName } from '@vixd/records';
import { Lane } from '@vixd/service';
import type { Drafts } from '@vixd/store';
import type { LaneContext } from './lane-context.ts';

/** On a busy feed, writing every product on every tick would cost more than all the rest. */
const OTHER_PRODUCTS_INTERVAL_MS = 50;

const HEADLINE = `etp:${HEADLINE_PRODUCT}` as const;

type OptionEvidence = Pick<SurfaceResults, 'parity' | 'spots'>;

/** Publishes the curve and the fair values on the main thread, as soon as a tick arrives. */
export class TickLane {
  readonly #context: LaneContext;
  readonly #calibrator: TickCalibrator;
  readonly #lane = new Lane({ run: () => this.#run(), onError: (error) => this.#fail(error) });
  readonly #otherProducts = new Lane({
    run: () => this.#postOthers(),
    onError: (error) => this.#fail(error),
    intervalMs: OTHER_PRODUCTS_INTERVAL_MS,
  });
  #others: Drafts = {};
  #options: OptionEvidence = { parity: [], spots: {} };
  #marketTime: number | undefined;
  #posted: RecordName[] = [];

  constructor(context: LaneContext) {
    this.#context = context;
    this.#calibrator = new TickCalibrator(context);
  }

  get curve(): Curve | undefined {
    return this.#calibrator.curve;
  }

  request(): void {
    this.#lane.request();
  }

  /** Option quotes move market time, and so age the futures, even while no fit succeeds. */
  catchUp(): void {
    if (this.#context.follower.cache.marketTime !== this.#marketTime) this.request();
  }

  /** Takes the forwards and prices that the fit lane found in the options. */
  useOptions({ parity, spots }: OptionEvidence): void {
    this.#options = { parity, spots };
    this.request();
  }

  async stop(): Promise<void> {
    await Promise.all([this.#lane.stop(), this.#otherProducts.stop()]);
  }

  #run(): void {
    const { follower, latest, isLeading } = this.#context;
    const ticks = isLeading() && follower.cache.ticks();
    if (!ticks) return;
    this.#marketTime = ticks.marketTime;
    const provenance = provenanceOf(ticks);
    const results = this.#calibrator.calibrate(ticks, this.#options.parity, this.#options.spots);
    const names = Object.keys(results) as (keyof typeof results)[];
    const drafts = names.map((name) => [name, { ...results[name], ...provenance }]);
    const { curve, [HEADLINE]: headline, ...others } = Object.fromEntries(drafts) as Drafts;
    latest.post({ curve, [HEADLINE]: headline });
    this.#others = others;
    this.#otherProducts.request();

    const dropped = this.#posted.filter((name) => !(name in results));
    latest.lapse(dropped, [
      'It has neither a quote nor a closing value any more, or the product has ended.',
    ]);
    this.#posted = names;
  }

  #postOthers(): void {
    this.#context.latest.post(this.#others);
  }

  #fail(error: unknown): void {
    this.#context.log.error({ err: error }, 'The tick calculation failed');
    this.#context.latest.lapse(this.#posted, [`The calculation failed: ${String(error)}`]);
  }
}
