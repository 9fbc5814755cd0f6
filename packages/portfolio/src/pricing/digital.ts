import { normalCdf, normalPdf } from '@vixd/numerics';
import type { Horizon, OptionMarket } from '../market/option-market.ts';
import type { OptionTerms } from '../positions/instrument.ts';
import { VOL_POINT, type UnitRisk } from './unit-risk.ts';

/** The bump to the forward, in standard deviations to expiry. */
const BUMP = 0.01;
const VOL_BUMP = 0.001;

interface SmilePoint {
  vol: number;
  skew: number;
}

/** The limit of a tight spread of European options, so the smile's slope is part of the price. */
export function digitalPrice(terms: OptionTerms, market: OptionMarket): number {
  return priceWith(terms, market, smilePoint(terms, market, market.forward));
}

export function digitalRisk(terms: OptionTerms, market: OptionMarket): UnitRisk {
  const { underlying, t, volTime, discount, growth } = market;
  const here = smilePoint(terms, market, market.forward);
  const price = priceWith(terms, market, here);
  const step = underlying.level * BUMP * Math.max(here.vol * Math.sqrt(volTime), 0.001);
  const derivatives = (pointAt: (forward: number) => SmilePoint): [number, number] => {
    const [down, up] = [-step, step].map((move) => {
      const forward = (underlying.level + move) * growth;
      return priceWith(terms, { t, volTime, discount, growth, forward }, pointAt(forward));
    });
    return [(up - down) / (2 * step), (up - 2 * price + down) / (step * step)];
  };
  const [delta, gamma] = derivatives((forward) => smilePoint(terms, market, forward));
  const [blackDelta, blackGamma] = derivatives(() => here);
  const decayTo = (later: Horizon): number =>
    priceWith(terms, later, smilePoint(terms, market, later.forward)) - price;
  const withVol = (shift: number): number =>
    priceWith(terms, market, { vol: here.vol + shift, skew: here.skew });
  return {
    price,
    exposures: [{ underlying, delta, gamma, blackDelta, blackGamma }],
    vega: ((withVol(VOL_BUMP) - withVol(-VOL_BUMP)) / (2 * VOL_BUMP)) * VOL_POINT,
    theta: decayTo(market.nextDay),
    thetaToClose: decayTo(market.nextClose),
    vol: here.vol,
    standardError: undefined,
    caveat: market.caveat,
  };
}

function smilePoint({ strike }: OptionTerms, market: OptionMarket, forward: number): SmilePoint {
  return { vol: market.volAt(strike, forward).vol, skew: market.skewAt(strike, forward) };
}

function priceWith(
  { strike, right }: OptionTerms,
  { forward, volTime, discount }: Horizon,
  { vol, skew }: SmilePoint,
): number {
  const deviation = vol * Math.sqrt(volTime);
  let above = forward > strike ? 1 : 0;
  if (deviation > 0 && forward > 0) {
    const d2 = Math.log(forward / strike) / deviation - deviation / 2;
    const chance = normalCdf(d2) - strike * Math.sqrt(volTime) * normalPdf(d2) * skew;
    // A shock that scales a steep smile can carry it past what a distribution allows.
    above = Math.min(Math.max(chance, 0), 1);
  }
  return discount * (right === 'C' ? above : 1 - above);
}
