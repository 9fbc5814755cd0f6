import type { Instant } from '@vixd/market';
import type { Risk } from '@vixd/records';

const SETTLING_MS = 15_000;

/**
 * After a start or an outage, positions lack prices for a moment, and a book's totals swing without
 * them. Its limits wait that out, so that a standing breach is not cleared and then raised again.
 */
export class Settling {
  readonly #books = new Map<string, { accepted: number; since?: Instant }>();

  isSettled({ book, positions }: Risk, now: Instant): boolean {
    // A symbol that is not understood will never have a price, so there is no use waiting for it.
    const missing = positions.filter((one) => one.price === null && one.description).length;
    const { accepted = 0, since = now } = this.#books.get(book) ?? {};
    const isSettled = missing <= accepted || now - since >= SETTLING_MS;
    this.#books.set(book, isSettled ? { accepted: missing } : { accepted, since });
    return isSettled;
  }
}
