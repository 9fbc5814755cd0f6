import type { ParityForward } from '@vixd/chains';
import type { RecordName } from '@vixd/records';
import { Lane, provenanceOf, type Drafts } from '@vixd/runtime';
import { TickCalculator } from '../calculation/index.ts';
import type { LaneContext } from './lane-context.ts';

/** On a busy feed, writing every product on every tick would cost more than all the rest. */
const OTHER_PRODUCTS_INTERVAL_MS = 50;

/** Publishes the curve and the fair values on the main thread, as soon as a tick arrives. */
export class TickLane {
  readonly #context: LaneContext;
  readonly #calculator: TickCalculator;
  readonly #lane = new Lane({ run: () => this.#run(), onError: (error) => this.#fail(error) });
  readonly #otherProducts = new Lane({
    run: () => this.#postOthers(),
    onError: (error) => this.#fail(error),
    intervalMs: OTHER_PRODUCTS_INTERVAL_MS,
  });
  #others: Drafts = {};
  #parity: ParityForward[] = [];
  #posted: RecordName[] = [];

  constructor(context: LaneContext) {
    this.#context = context;
    this.#calculator = new TickCalculator(context.desk, context.calendar);
  }

  request(): void {
    this.#lane.request();
  }

  /** Takes the forwards that the fit lane found in the options. */
  useParity(parity: ParityForward[]): void {
    this.#parity = parity;
    this.request();
  }

  async stop(): Promise<void> {
    await Promise.all([this.#lane.stop(), this.#otherProducts.stop()]);
  }

  #run(): void {
    const { follower, board, isLeading } = this.#context;
    const ticks = isLeading() && follower.book.ticks();
    if (!ticks) return;
    const provenance = provenanceOf(ticks);
    const results = this.#calculator.calculate(ticks, this.#parity);
    const names = Object.keys(results) as (keyof typeof results)[];
    const drafts = names.map((name) => [name, { ...results[name], ...provenance }]);
    const { curve, 'etp:VXX': vxx, ...others } = Object.fromEntries(drafts) as Drafts;
    board.post({ curve, 'etp:VXX': vxx });
    this.#others = others;
    this.#otherProducts.request();

    const dropped = this.#posted.filter((name) => !(name in results));
    board.lapse(dropped, ['This product has ended, or has neither a quote nor a closing value.']);
    this.#posted = names;
  }

  #postOthers(): void {
    this.#context.board.post(this.#others);
  }

  #fail(error: unknown): void {
    this.#context.log.error({ err: error }, 'The tick calculation failed');
    this.#context.board.lapse(this.#posted, [`The calculation failed: ${String(error)}`]);
  }
}
