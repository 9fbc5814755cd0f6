import { closeId, isClose, isReal, isSimulated, type Close, type Quote } from '@vixd/market';
import { ClosingCurve } from './closing-curve.ts';

/**
 * Labels the real quotes in files as a replay, keeps simulated closes from displacing real ones, and
 * lets settlements stand in for futures that have no quotes.
 */
export class FileOrigins {
  readonly #counts = { real: 0, simulated: 0 };
  readonly #curve = new ClosingCurve();

  async *label(batches: AsyncIterable<Quote[]>): AsyncGenerator<Quote[]> {
    const realCloses = new Set<string>();
    const simulatedCloses: Close[] = [];
    for await (const quotes of batches) {
      yield quotes.filter((quote) => {
        if (isSimulated(quote)) this.#counts.simulated++;
        else quote.origin = 'replay';
        if (isReal(quote)) this.#counts.real++;
        this.#curve.observe(quote);
        if (!isClose(quote)) return true;
        if (isReal(quote)) realCloses.add(closeId(quote));
        else simulatedCloses.push(quote);
        return isReal(quote);
      });
    }
    yield simulatedCloses.filter((close) => !realCloses.has(closeId(close)));
    yield this.#curve.futures;
  }

  /** Complete once the batches have ended. */
  get notes(): string[] {
    const { real, simulated } = this.#counts;
    if (real === 0 || simulated === 0) return this.#curve.notes;
    return [
      ...this.#curve.notes,
      `The files mix simulated quotes (${simulated}) with real ones (${real}). A figure that rests on both describes no market.`,
    ];
  }
}
