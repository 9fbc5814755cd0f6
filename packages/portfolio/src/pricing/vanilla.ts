import { earlyExercisePremium } from '@vixd/chains';
import { blackPrice, intrinsicValue } from '@vixd/numerics';
import type { OptionMarket } from '../market/option-market.ts';
import { perFuturesPoint } from '../market/underlying.ts';
import type { Strip } from '../positions/contracts.ts';
import type { OptionTerms } from '../positions/instrument.ts';
import { addEarlyExercise } from './early-exercise.ts';
import type { RiskTable } from './risk-table.ts';
import { Greeks, StrikePricer } from './strike-pricer.ts';
import type { UnitRisk } from './unit-risk.ts';

export function europeanPrice({ strike, right }: OptionTerms, market: OptionMarket): number {
  const { forward, volTime: t, discount } = market;
  return blackPrice({ forward, strike, t, vol: market.volAt(strike).vol, right, discount });
}

export function vanillaPrice(terms: OptionTerms, market: OptionMarket): number {
  const { strike, right } = terms;
  const { forward, volTime: t, discount } = market;
  const { vol } = market.volAt(strike);
  const european = blackPrice({ forward, strike, t, vol, right, discount });
  if (market.spec.exercise === 'european') return european;
  if (forward === 0) return intrinsicValue(0, strike, right);
  const spot = market.underlying.level;
  return european + earlyExercisePremium({ spot, forward, strike, t, vol, right, discount });
}

export function vanillaRisk({ strike, right }: OptionTerms, market: OptionMarket): UnitRisk {
  const [pricer, unit] = [new StrikePricer(market), new Greeks()];
  const sign = right === 'C' ? 1 : -1;
  pricer.moveTo(strike);
  pricer.fill(unit, sign);
  if (market.spec.exercise === 'american') addEarlyExercise(unit, pricer, sign);
  return unitRiskOf(unit, market, pricer.vol);
}

/** Puts each option's figures in the table, from place `first` on, and gives those of them all. */
export function stripRisk(
  { strikes, signs, sizes }: Strip,
  market: OptionMarket,
  table: RiskTable,
  first: number,
): UnitRisk {
  const perPoint = perFuturesPoint(market.underlying);
  const { perIndexPoint = NaN } = market.underlying;
  const pricer = new StrikePricer(market);
  const unit = new Greeks();
  const sum = new Greeks();
  for (let index = 0; index < strikes.length; index++) {
    if (strikes[index] !== pricer.strike) pricer.moveTo(strikes[index]);
    pricer.fill(unit, signs[index]);
    if (market.spec.exercise === 'american') addEarlyExercise(unit, pricer, signs[index]);
    sum.add(unit, sizes[index]);
    const place = first + index;
    table.price[place] = unit.price;
    table.delta[place] = unit.delta * perPoint;
    table.blackDelta[place] = unit.blackDelta * perPoint;
    table.gamma[place] = unit.gamma * perPoint * perPoint;
    table.equityDelta[place] = unit.delta * perIndexPoint;
    table.equityGamma[place] = unit.gamma * perIndexPoint * perIndexPoint;
    table.vega[place] = unit.vega;
    table.theta[place] = unit.theta;
    table.thetaToClose[place] = unit.thetaToClose;
    table.vol[place] = pricer.vol;
  }
  return unitRiskOf(sum, market, null);
}

function unitRiskOf(greeks: Greeks, market: OptionMarket, vol: number | null): UnitRisk {
  const { price, delta, gamma, blackDelta, blackGamma, vega, theta, thetaToClose } = greeks;
  const { underlying, caveat } = market;
  const exposures = [{ underlying, delta, gamma, blackDelta, blackGamma }];
  return { price, exposures, vega, theta, thetaToClose, vol, standardError: undefined, caveat };
}
