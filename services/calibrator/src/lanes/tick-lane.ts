import type { ParityForward } from '@vixd/chains';
import type { RecordName } from '@vixd/records';
import { Lane, provenanceOf, type Drafts } from '@vixd/runtime';
import { TickCalculator } from '../calculation/index.ts';
import type { LaneContext } from './lane-context.ts';

/** Publishes the curve and the fair values on the main thread, as soon as a tick arrives. */
export class TickLane {
  readonly #context: LaneContext;
  readonly #calculator: TickCalculator;
  readonly #lane = new Lane({ run: () => this.#run(), onError: (error) => this.#fail(error) });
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

  stop(): Promise<void> {
    return this.#lane.stop();
  }

  #run(): void {
    const { follower, board, isLeading } = this.#context;
    const ticks = isLeading() && follower.book.ticks();
    if (!ticks) return;
    const provenance = provenanceOf(ticks);
    const results = this.#calculator.calculate(ticks, this.#parity);
    const names = Object.keys(results) as (keyof typeof results)[];
    const drafts = names.map((name) => [name, { ...results[name], ...provenance }]);
    board.post(Object.fromEntries(drafts) as Drafts);

    const dropped = this.#posted.filter((name) => !(name in results));
    board.lapse(dropped, ['This product has ended, or has neither a quote nor a closing value.']);
    this.#posted = names;
  }

  #fail(error: unknown): void {
    this.#context.log.error({ err: error }, 'The tick calculation failed');
    this.#context.board.lapse(this.#posted, [`The calculation failed: ${String(error)}`]);
  }
}
