import { scale, spxOnly, within, type Search } from '../joint/dynamics.ts';
import { fitJoint } from '../joint/fit.ts';
import type { ComparisonModel } from '../model.ts';
import { doubleMeanRevertingDynamics } from './dynamics.ts';

/** With α of ½ it is double Heston, and with 1 double lognormal. With none, α is fitted. */
export function doubleMeanReverting(givenAlpha?: number): ComparisonModel['calibrate'] {
  return (market, spx, recall) => {
    const { spot, futures } = market;
    const [near, far] = [spot, futures[futures.length - 1].forward].map((vix) => (vix / 100) ** 2);
    const search: Search = {
      ranges: {
        z1: scale(near / 20, 0.8 * near, 5 * near),
        z2: scale(far / 10, 1.1 * far, 10 * far),
        z3: scale(far / 10, 1.3 * far, 10 * far),
        kappa: scale(4, 12, 60),
        c: scale(0.05, 0.5, 3),
        // The volatilities of v and v' when they stand at the far future's variance.
        fastVol: scale(0.5, 5, 15),
        slowVol: scale(0.1, 1, 5),
        ...(givenAlpha === undefined && { alpha: within(0.5, 0.9, 1) }),
        // The correlations lie in a disc, so the second is searched as a share of what the first leaves.
        rho1: spxOnly(within(-0.99, -0.7, 0.5)),
        rho2: spxOnly(within(-0.99, -0.5, 0.99)),
      },
      isCurveFixed: true,
      dynamicsOf: (values) => {
        const { z1, z2, z3, kappa, c, fastVol, slowVol, rho1 } = values;
        const alpha = givenAlpha ?? values.alpha;
        const [eta1, eta2] = [fastVol, slowVol].map((vol) => vol * far ** (1 - alpha));
        const rho2 = values.rho2 * Math.sqrt(1 - rho1 * rho1);
        return doubleMeanRevertingDynamics({ z1, z2, z3, kappa, c, eta1, eta2, alpha, rho1, rho2 });
      },
    };
    return fitJoint(search, market, spx, recall);
  };
}
