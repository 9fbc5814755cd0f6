import { LocalVolSolver } from '@vixd/local-vol';
import { exactly, type CalibratedModel } from '../model.ts';
import type { VixMarket } from '../vix-market.ts';

/**
 * Grasselli and Wagalath's map at order zero in ω, their equation 19. VXX is then VIX times a known
 * factor, so both have one smile in strike over forward. VIX's comes from the fitted local
 * volatility, which has one at every date.
 */
export function smileMap({ surface }: VixMarket): CalibratedModel {
  const pricer = new LocalVolSolver(surface);
  const timeValues = (t: number, moneyness: readonly number[]): number[] => {
    const forward = pricer.forwardAt(t);
    const strikes = moneyness.map((share) => share * forward);
    return pricer
      .calls(t, strikes)
      .map((call, i) => call / forward - Math.max(1 - moneyness[i], 0));
  };
  return {
    parameters: {},
    curves: [],
    remarks: [
      "It gives VXX the index's own smile, which overstates short expiries and understates long ones.",
    ],
    future: ({ t }) => pricer.forwardAt(t),
    vixSmile: ({ t }, moneyness) => timeValues(t, moneyness),
    etpSmiles: ({ smiles }) =>
      smiles.map(({ t, moneyness }) => timeValues(t, moneyness).map(exactly)),
  };
}
