import type { Kernel } from './riccati.ts';

/** κ(τ) = η exp(-λτ): Heston's model, with a reversion level that follows the curve. */
export function classicalKernel(eta: number, lambda: number): Kernel {
  const twice = (years: number): number => {
    const x = lambda * years;
    const share = x < 1e-3 ? 1 / 2 - x / 6 + (x * x) / 24 : (Math.expm1(-x) + x) / (x * x);
    return eta * years * years * share;
  };
  return { twice, decay: lambda };
}

/** κ(τ) = ν τ^(H - ½) / Γ(H + ½): rough Heston. */
export function roughKernel(nu: number, hurst: number): Kernel {
  const size = nu / gamma(hurst + 2.5);
  return { twice: (years) => size * years ** (hurst + 1.5), decay: 0 };
}

/** Stirling's series, from ten further up. */
function gamma(x: number): number {
  let [z, product] = [x, 1];
  for (; z < x + 9.5; z++) product *= z;
  const series = 1 / (12 * z) - 1 / (360 * z ** 3) + 1 / (1260 * z ** 5);
  return (Math.sqrt((2 * Math.PI) / z) * Math.exp(z * (Math.log(z) - 1) + series)) / product;
}
