import { earlyExercisePremium } from '@vixd/chains';
import type { Product } from '@vixd/etp';
import { smilesOf, VolSurface, type Smile } from '@vixd/local-vol';
import { conventionsOf, stockClose, tenorOf, type Snapshot } from '@vixd/market';
import { blackImpliedVol, blackPrice } from '@vixd/numerics';
import type { FittedQuote, LocalVol, Slice, SurfaceFit } from '@vixd/records';
import type { IndexSmile, IndexSmiles } from './index-smiles.ts';
import { joinSmiles } from './joined-smiles.ts';
import { jumpAllowance } from './jump-allowance.ts';
import { productForwards } from './product-forwards.ts';
import { isWellQuoted, shapingQuotes } from './quoted-expiries.ts';
import { fittedMoneyness, type SmileFitter, type WantedSmile } from './smile-fitter.ts';
import { VxxSpreads } from './vxx-spreads.ts';

export interface DerivationInputs {
  snapshot: Snapshot;
  product: Product;
  spot: number;
  /** The product's own fit, if it has any slices. */
  own?: SurfaceFit;
  smiles: IndexSmiles;
  /** VXX's slices, whose expiries the product takes. */
  vxx: readonly Slice[];
  fitter: SmileFitter;
}

export interface DerivedSurface {
  slices: Slice[];
  localVol: LocalVol;
  /** The furthest that the local volatility lies from a smile that it was to give, as a share of it. */
  miss: { share: number; expiry: string };
}

/** A miss counts where an option is worth this share of the one at the money. */
const JUDGED_PRICE = 0.05;

/** One surface through a product's well-quoted expiries, and the index's smiles for the others. */
export function deriveSurface(inputs: DerivationInputs): DerivedSurface | undefined {
  const { snapshot, product, spot, own, smiles, vxx, fitter } = inputs;
  const fitted = own ? smilesOf(own) : [];
  const forwardOf = productForwards(product, spot, own?.smiles.slices ?? []);
  const conventions = conventionsOf(snapshot);
  const expiries = [...smiles].flatMap(([expiry, source]) => {
    const { slice, smile } = fitted.find((one) => one.slice.expiry === expiry) ?? {};
    const tenor = tenorOf(stockClose(expiry), snapshot.marketTime, conventions);
    if (tenor.t <= 0 || !(slice ?? vxx.find((one) => one.expiry === expiry))) return [];
    const { t, discount, forward } = slice ?? { ...tenor, forward: forwardOf(tenor) };
    const kept = slice && isWellQuoted(slice) ? smile : undefined;
    return {
      terms: { expiry, t, forward, discount },
      slice,
      source,
      index: source.smile,
      own: kept,
    };
  });
  const wanted = joinSmiles(expiries).map((volAt, i) => ({ ...expiries[i].terms, volAt }));
  const localVol = fitter.fit(snapshot, spot, wanted);
  if (localVol.slabs.length === 0) return undefined;

  const surface = new VolSurface(localVol);
  const spreads = new VxxSpreads(vxx, () => 1);
  const derived: DerivedSurface = { slices: [], localVol, miss: { share: 0, expiry: '' } };
  for (const [i, { terms, slice, source, own: kept }] of expiries.entries()) {
    const smile = surface.smileAt(terms.t);
    if (!smile) return undefined;
    const quoted =
      kept && slice && shapingQuotes(slice).map(({ strike }) => strike / terms.forward);
    const share = missOf(wanted[i], smile, quoted ?? fittedMoneyness(wanted[i]));
    if (share > derived.miss.share) derived.miss = { share, expiry: terms.expiry };
    if (kept && slice) {
      derived.slices.push(slice);
      continue;
    }
    const strikes = fittedMoneyness(wanted[i]).map((one) =>
      Number((one * terms.forward).toPrecision(4)),
    );
    derived.slices.push({
      ...terms,
      source: 'index',
      quotedAt: (vxx.find(({ expiry }) => expiry >= terms.expiry) ?? vxx.at(-1))?.quotedAt,
      atmVol: smile.atmVol,
      atmVolError: errorOf(source, smile.atmVol, spreads.atmErrorAt(terms.expiry)),
      strikes,
      modelVols: strikes.map((strike) => smile.volAt(strike)),
      quotes: slice?.quotes.map((quote) => repriced(quote, { ...terms, spot }, smile)) ?? [],
      excluded: slice?.excluded ?? [],
    });
  }
  return derived;
}

/** Unknown where VXX's own error bar is, as beyond its last expiry. */
function errorOf(source: IndexSmile, atmVol: number, vxxError: number | null): number | null {
  if (vxxError === null) return null;
  return source.volError + atmVol * (vxxError + Math.abs(jumpAllowance(source)));
}

function missOf({ forward, volAt }: WantedSmile, smile: Smile, moneyness: number[]): number {
  const least = JUDGED_PRICE * smile.priceAt(forward);
  const judged = moneyness.filter((one) => smile.priceAt(one * forward) >= least);
  return Math.max(0, ...judged.map((one) => Math.abs(smile.volAt(one * forward) / volAt(one) - 1)));
}

/** A real quote of an expiry that has too few, beside a smile that was not fitted to it. */
function repriced(
  { strike, right, bid, ask }: FittedQuote,
  terms: Pick<Slice, 't' | 'forward' | 'discount'> & { spot: number },
  smile: Smile,
): FittedQuote {
  const option = { ...terms, strike, right, vol: smile.volAt(strike) };
  const earlyExercise = earlyExercisePremium(option);
  const [bidVol, askVol] = [bid, ask].map(
    (price) => blackImpliedVol({ ...option, price: price - earlyExercise }).vol,
  );
  const model = blackPrice(option) + earlyExercise;
  const priced = { model, modelVol: option.vol, volError: null, bidVol, askVol, earlyExercise };
  return { strike, right, bid, ask, ...priced, fitted: false };
}
