import type { Readings } from '../cells/numbers.ts';

export interface Cell {
  line: number;
  text: string;
}

/** A convention needs this many times the other's votes, so that one bad row decides nothing. */
const MAJORITY = 3;

const STRAY_SHARE = 0.1;

/** Counts the cells that only one of two conventions can read. */
export class Poll<Convention extends string> {
  /** The first cell that the two read differently. */
  ambiguity: Cell | undefined;
  readonly #conventions: [Convention, Convention];
  readonly #given: Convention | undefined;
  readonly #votes = [0, 0];
  #cells = 0;
  #ambiguousCells = 0;

  constructor(conventions: [Convention, Convention], given: Convention | undefined) {
    this.#conventions = conventions;
    this.#given = given;
  }

  get result(): Convention | undefined {
    const votes = this.#votes;
    const wins = (index: number): boolean =>
      votes[index] >= Math.max(1, MAJORITY * votes[1 - index]);
    return this.#given ?? this.#conventions.find((_, index) => wins(index));
  }

  get isOpen(): boolean {
    return this.ambiguity !== undefined && this.result === undefined;
  }

  /** A few ambiguous cells among plain ones are bad rows, and no reason to stop. */
  get isCommon(): boolean {
    return this.#ambiguousCells > STRAY_SHARE * this.#cells;
  }

  add(readings: Readings<Convention, unknown>, cell: Cell): void {
    const [first, second] = this.#conventions.map((convention) => readings[convention]);
    this.#cells += 1;
    if (first === second) return;
    if (second === undefined) this.#votes[0] += 1;
    else if (first === undefined) this.#votes[1] += 1;
    else this.#addAmbiguity(cell);
  }

  #addAmbiguity(cell: Cell): void {
    this.ambiguity ??= cell;
    this.#ambiguousCells += 1;
  }
}
