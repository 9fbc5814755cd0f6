import { VolSurface } from '@vixd/local-vol';
import { describe, expect, it } from 'vitest';
import { Market, marketStateOf, Valuer } from '../src/index.ts';
import { APRIL, product, simulatedRecords } from './markets.ts';

const [records] = simulatedRecords();

describe('one surface', () => {
  it.each(['VIX', 'VXX'])(
    "gives %s's published prices from its local volatility alone",
    (symbol) => {
      const surface = new VolSurface(records[`local-vol:${symbol}`]);
      for (const { t, discount, quotes } of records[`smiles:${symbol}`].slices) {
        for (const { strike, right, model, earlyExercise } of quotes) {
          expect(discount * surface.price({ strike, t, right })).toBeCloseTo(
            model - earlyExercise,
            7,
          );
        }
      }
    },
  );

  it('gives the library and risk one price at a strike that is not listed', () => {
    const { t, discount } = records['smiles:VIX'].slices.find(({ expiry }) => expiry === APRIL);
    const library =
      discount * new VolSurface(records['local-vol:VIX']).price({ strike: 21.37, t, right: 'C' });
    const valuer = new Valuer(
      new Market(marketStateOf(records), { smileDynamics: 'sticky-strike', volResponse: 0 }),
    );
    expect(valuer.riskOf(product(`VIX:${APRIL}:21.37C`)).price).toBeCloseTo(library, 4);
  });
});
