import type { Quote } from './quote.ts';

const numbers = new Float64Array(5);
const words = new Int32Array(numbers.buffer);

/** A 64-bit digest of a set of quotes that does not depend on their order. */
export class Fingerprint {
  #low = 0;
  #high = 0;

  /** Adds a quote that is not in the set, or removes one that is. */
  toggle(slot: string, quote: Quote): void {
    numbers[0] = quote.time;
    numbers[1] = quote.last ?? 0;
    numbers[2] = ('bid' in quote && quote.bid) || 0;
    numbers[3] = ('ask' in quote && quote.ask) || 0;
    numbers[4] = quote.delaySeconds ?? 0;
    // Without a delay the digest is the one that stored records have.
    const length = slot.length + words.length - (quote.delaySeconds ? 0 : 2);
    let [low, high] = [1, 2];
    for (let index = 0; index < length; index++) {
      const word = index < slot.length ? slot.charCodeAt(index) : words[index - slot.length];
      low = Math.imul(low ^ word, 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high ^ low, 0x85ebca6b);
      high ^= high >>> 13;
    }
    this.#low ^= low;
    this.#high ^= high;
  }

  toString(): string {
    return hex(this.#high) + hex(this.#low);
  }
}

function hex(word: number): string {
  return (word >>> 0).toString(16).padStart(8, '0');
}
