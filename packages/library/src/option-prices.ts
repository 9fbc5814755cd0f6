import * as chains from '@vixd/chains';
import * as numerics from '@vixd/numerics';
import { numberOf, rightOf } from './arguments.ts';

/** Black's price. With no time or no volatility left, it is the discounted intrinsic value. */
export function blackPrice(inputs: numerics.BlackInputs): number {
  return numerics.blackPrice(checked(inputs));
}

export function blackGreeks(inputs: numerics.BlackInputs): numerics.BlackGreeks {
  return numerics.blackGreeks(checked(inputs));
}

/** A price that has no volatility is an ordinary result, so bad numbers give a reason, not an error. */
export function blackImpliedVol(contract: numerics.PricedContract): numerics.ImpliedVol {
  return numerics.blackImpliedVol({ ...contract, right: rightOf(contract.right) });
}

export function americanPrice(option: chains.AmericanOption): number {
  return chains.americanPrice({
    ...checked(option),
    spot: numberOf('spot', option.spot, 'notNegative'),
    discount: numberOf('discount', option.discount, 'positive'),
  });
}

function checked(inputs: numerics.BlackInputs): numerics.BlackInputs {
  const { forward, strike, t, vol, right, discount = 1 } = inputs;
  return {
    right: rightOf(right),
    forward: numberOf('forward', forward, 'notNegative'),
    strike: numberOf('strike', strike, 'notNegative'),
    t: numberOf('t', t, 'any'),
    vol: numberOf('vol', vol, 'notNegative'),
    discount: numberOf('discount', discount, 'positive'),
  };
}
