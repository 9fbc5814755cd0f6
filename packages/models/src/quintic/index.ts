import { CORRELATION, scale, within, type Search } from '../joint/dynamics.ts';
import { factorsOf, quinticDynamics, varianceOfZ, type Quintic } from './dynamics.ts';

/** The paper's time scale, which turns the one factor's speed into its H. */
const EPSILON = 1 / 52;

/** Only the ratios of the α matter, so the linear one is 1. */
const ALPHAS = {
  a0: scale(0.02, 1.5, 20),
  a3: within(0, 0.05, 5),
  a5: within(0, 0.01, 5),
};

export const QUINTIC: Search = {
  ranges: { speed: scale(0.5, 15, 150), rho: CORRELATION, ...ALPHAS },
  dynamicsOf: ({ speed, rho, a0, a3, a5 }, curve) => {
    const terms = { lambdaX: speed, lambdaY: speed, theta: 1, rho };
    const model = withAlphas(terms, [a0, 1, 0, a3, 0, a5]);
    const hurst = 0.5 - speed * EPSILON;
    const [alpha0, alpha1, , alpha3, , alpha5] = model.alphas.map(
      (alpha, power) => alpha / EPSILON ** (power * (hurst - 0.5)),
    );
    const parameters = { hurst, rho, alpha0, alpha1, alpha3, alpha5 };
    return { ...quinticDynamics(model, curve), parameters };
  },
};

export const TWO_FACTOR_QUINTIC: Search = {
  ranges: {
    lambdaX: scale(5, 35, 150),
    lambdaY: scale(0.1, 2, 15),
    theta: within(0.05, 0.75, 0.99),
    rho: CORRELATION,
    ...ALPHAS,
    a2: within(-3, 0.1, 3),
    a3: within(-3, 0.05, 5),
    a4: within(-3, 0.02, 3),
  },
  dynamicsOf: ({ lambdaX, lambdaY, theta, rho, a0, a2, a3, a4, a5 }, curve) => {
    const terms = { lambdaX, lambdaY, theta, rho };
    const model = withAlphas(terms, [a0, 1, a2, a3, a4, a5]);
    const alphas = Object.fromEntries(model.alphas.map((alpha, power) => [`alpha${power}`, alpha]));
    return { ...quinticDynamics(model, curve), parameters: { ...terms, ...alphas } };
  },
};

/** The search takes p in Z's standard deviations at three months, so that speeds do not rescale it. */
function withAlphas(terms: Omit<Quintic, 'alphas'>, standardised: number[]): Quintic {
  const deviation = Math.sqrt(varianceOfZ(factorsOf(terms), 0.25));
  return { ...terms, alphas: standardised.map((alpha, power) => alpha / deviation ** power) };
}
