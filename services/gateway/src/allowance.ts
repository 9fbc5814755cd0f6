/** A quantity that may be spent in a burst, and comes back at a steady rate. */
export class Allowance {
  readonly #most: number;
  readonly #perSecond: number;
  readonly #now: () => number;
  #left: number;
  #countedAt: number;

  constructor({ most, perSecond }: { most: number; perSecond: number }, now: () => number) {
    this.#most = this.#left = most;
    this.#perSecond = perSecond;
    this.#now = now;
    this.#countedAt = now();
  }

  /** Whole seconds until there is some to spend, or 0 if there is now. */
  get waitSeconds(): number {
    this.spend(0);
    return this.#left > 0 ? 0 : Math.floor(-this.#left / this.#perSecond) + 1;
  }

  spend(amount: number): void {
    const now = this.#now();
    const regained = (Math.max(now - this.#countedAt, 0) / 1000) * this.#perSecond;
    this.#left = Math.min(this.#left + regained, this.#most) - amount;
    this.#countedAt = now;
  }
}
