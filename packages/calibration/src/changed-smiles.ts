import { haveSameTerms } from '@vixd/chains';
import { optionSpec, type Instant } from '@vixd/market';
import {
  smileName,
  smileOf,
  verdictOfSlice,
  type Assessed,
  type ExpirySmile,
  type Slice,
  type SmileName,
  type Smiles,
} from '@vixd/records';

export type SmileRecords = Record<SmileName, Assessed<ExpirySmile>>;

interface Told {
  smile: ExpirySmile;
  quotes: Slice['quotes'];
  /** As JSON. */
  verdict: string;
  marketTime: Instant;
}

/** A hundredth of a vol point. An expiry whose quotes stand moves by less when its neighbours tick. */
const VOL_TOLERANCE = 1e-4;
/** In market time. It keeps `asOf` and `t` fresh. */
const REPEAT_MS = 5000;

/** Cuts surfaces into `smile` records, and gives those that are news. */
export class ChangedSmiles {
  readonly #told = new Map<string, Map<SmileName, Told>>();

  /** Every expiry that has a smile. */
  get names(): SmileName[] {
    return [...this.#told.values()].flatMap((told) => [...told.keys()]);
  }

  /** From all the `smiles` records of a whole fit. */
  ofAll(records: object, marketTime: Instant): SmileRecords {
    const changed: SmileRecords = {};
    const gone = new Set(this.#told.keys());
    for (const [name, record] of Object.entries(records)) {
      const [family, symbol] = name.split(':');
      if (family !== 'smiles') continue;
      gone.delete(symbol);
      Object.assign(changed, this.of(symbol, record as Assessed<Smiles>, marketTime));
    }
    for (const symbol of gone) this.#told.delete(symbol);
    return changed;
  }

  of(symbol: string, smiles: Assessed<Smiles>, marketTime: Instant): SmileRecords {
    const [before, told] = [this.#told.get(symbol), new Map<SmileName, Told>()];
    const changed: SmileRecords = {};
    for (const slice of smiles.slices) {
      const name = smileName(symbol, slice);
      const { quotes } = slice;
      const verdict = verdictOfSlice(symbol, smiles, slice);
      const [last, said] = [before?.get(name), JSON.stringify(verdict)];
      const stands = last?.verdict === said && Math.abs(marketTime - last.marketTime) < REPEAT_MS;
      const smile =
        stands && last.quotes === quotes ? last.smile : smileOf(symbol, slice, marketTime);
      if (stands && isSame(symbol, last, { smile, quotes })) {
        told.set(name, { ...last, quotes });
      } else {
        told.set(name, { smile, quotes, verdict: said, marketTime });
        changed[name] = { ...smile, ...verdict };
      }
    }
    this.#told.set(symbol, told);
    return changed;
  }

  /** After a break, every smile is news. */
  forget(): void {
    this.#told.clear();
  }
}

function isSame(symbol: string, a: Told, b: Pick<Told, 'smile' | 'quotes'>): boolean {
  if (a.smile === b.smile) return true;
  const [before, after] = [a.smile, b.smile];
  const isNear = (x: number, y: number): boolean => Math.abs(x - y) <= VOL_TOLERANCE;
  return (
    haveSameTerms(optionSpec(symbol), before, after) &&
    before.source === after.source &&
    isNear(before.atmVol ?? -1, after.atmVol ?? -1) &&
    areAlike(a.quotes, b.quotes, (x, y) => x.bid === y.bid && x.ask === y.ask) &&
    areAlike(before.strikes, after.strikes, (x, y) => x === y) &&
    areAlike(before.modelVols, after.modelVols, isNear)
  );
}

function areAlike<T>(a: readonly T[], b: readonly T[], isAlike: (a: T, b: T) => boolean): boolean {
  return a.length === b.length && a.every((item, i) => isAlike(item, b[i]));
}
