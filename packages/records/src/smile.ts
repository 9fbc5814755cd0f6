import { optionSpec, yearsBetween, type Instant, type IsoDate } from '@vixd/market';
import { z } from 'zod';
import { markDegraded, markStale, verdictOf } from './envelope.ts';
import type { Assessed, FlaggedInput, Verdict } from './envelope.ts';
import { markBehind, ownReasons, withDelayOf, withFlaggedInputs } from './input-standing.ts';
import { sliceSchema, type Slice, type Smiles } from './smiles.ts';

export const expirySmileSchema = sliceSchema
  .pick({
    expiry: true,
    t: true,
    forward: true,
    quotedAt: true,
    discount: true,
    atmVol: true,
    atmVolError: true,
    source: true,
  })
  .extend({
    strikes: z.array(z.number()).describe('Rising: each quoted strike that has a volatility'),
    modelVols: z.array(z.number()).describe("The model's European Black volatility at each"),
  });
export type ExpirySmile = z.infer<typeof expirySmileSchema>;

export type SmileName = `smile:${string}`;

/** Eight decimals halve the text, and move no price. */
const PRECISION = 1e8;

export function smileName(symbol: string, { root = symbol, expiry }: Slice): SmileName {
  return `smile:${root}:${expiry}`;
}

export function termsOfSmile(name: string): { root: string; expiry: IsoDate } {
  const [, root = '', expiry = ''] = name.split(':');
  return { root, expiry };
}

/** The model's volatility at each quoted strike. */
export function quotedVolsOf({ quotes }: Slice): { strikes: number[]; vols: number[] } {
  const [strikes, vols]: number[][] = [[], []];
  for (const { strike, modelVol } of quotes) {
    if (modelVol === null || strike === strikes[strikes.length - 1]) continue;
    strikes.push(strike);
    vols.push(modelVol);
  }
  return { strikes, vols };
}

/** A slice's `smile` record at a market time. One that was fitted a moment before keeps its prices. */
export function smileOf(symbol: string, slice: Slice, marketTime: Instant): ExpirySmile {
  const { expiry, root, forward, quotedAt, discount, atmVol, atmVolError, source } = slice;
  const t = yearsBetween(marketTime, optionSpec(symbol).settlesAt(expiry, root));
  const scale = PRECISION * Math.sqrt(slice.t / t);
  const now = (vol: number): number => Math.round(vol * scale) / PRECISION;
  const { strikes, vols } =
    slice.strikes && slice.modelVols
      ? { strikes: slice.strikes, vols: slice.modelVols }
      : quotedVolsOf(slice);
  return {
    ...{ expiry, t, forward, quotedAt, discount },
    atmVol: atmVol === null ? null : now(atmVol),
    atmVolError: atmVolError && now(atmVolError),
    source,
    strikes,
    modelVols: vols.map(now),
  };
}

/** What a `smiles` record says of one expiry: its own doubts and the general ones, but no other's. */
export function verdictOfSlice(
  symbol: string,
  record: Assessed<Smiles>,
  { expiry, source }: Slice,
): Verdict {
  const { status, flaggedInputs = [], doubts = [] } = record;
  const isOwn = (input: FlaggedInput): boolean =>
    input.kind === 'options' && input.symbol === symbol && input.expiry === expiry;
  // A smile from VXX's surface is scaled to the product's own, so it rests on all that the record does.
  // No VIX smile rests on the index.
  const isUsed = (input: FlaggedInput): boolean => {
    if (source !== undefined) return true;
    if (input.expiry !== null) return input.expiry === expiry;
    return input.kind !== 'index' || optionSpec(symbol).forward === 'carry';
  };

  const own = doubts.flatMap(({ expiries, reason }) => (expiries.includes(expiry) ? reason : []));
  const general = ownReasons(record).filter(
    (one) => source !== undefined || !doubts.some(({ reason }) => reason === one),
  );
  const notes = record.notes.filter((note) => note.includes(expiry) && !own.includes(note));
  let verdict = markDegraded(verdictOf([], notes), ...own, ...general);
  const used = flaggedInputs.filter(isUsed);
  verdict = withFlaggedInputs(verdict, used, isOwn);
  verdict = markBehind(withDelayOf(verdict, [record]), record.behindSeconds);
  return status === 'stale' ? markStale(verdict, ...record.reasons.slice(0, 1)) : verdict;
}
