/**
 * The convolution Riccati equation of Gatheral's equation 4, for dξ(u) = √v κ(u - t) dW:
 *
 *   g = (u² - u) / 2 + ρ u w + w² / 2,    w = κ ⋆ g.
 *
 * A moment's logarithm is then the integral of g against today's curve.
 */
import { complex, type Complex } from '../complex.ts';
import { VIX_WINDOW } from '../vix-market.ts';

export interface Kernel {
  /** The second integral of κ from zero, which is all that the scheme needs of it. */
  twice: (years: number) => number;
  /** A rate at which the curve can surely fall while the variance stays positive. */
  decay: number;
}

export interface RiccatiGrid {
  /** The years to expiry. */
  t: number;
  cells: number;
  /** The logarithm of the last cell's length over the first's. g changes fastest at the start. */
  grading: number;
  /** The forward variance between two times from now. */
  variance: (from: number, to: number) => number;
}

/**
 * Takes g as constant on each cell, and w as its exact mean there. Each cell is then a quadratic in
 * w, which is solved and not stepped, so that no frequency is too high.
 */
export class ConvolutionRiccati {
  /** Row by row, the mean of w on a cell for a unit g on each cell up to it. */
  readonly #effects: Float64Array;
  /** The same for a g of 1 / Δ over the 30 days after expiry. */
  readonly #fromWindow: Float64Array;
  readonly #variances: Float64Array;
  readonly #re: Float64Array;
  readonly #im: Float64Array;

  constructor(kernel: Kernel, { t, cells, grading, variance }: RiccatiGrid) {
    const edges = Array.from(
      { length: cells + 1 },
      (_, edge) => (t * Math.expm1((grading * edge) / cells)) / Math.expm1(grading),
    );
    const lengths = Float64Array.from({ length: cells }, (_, j) => edges[j + 1] - edges[j]);
    const twice = edges.map((to, j) =>
      edges.map((from, k) => (k < j ? kernel.twice(to - from) : 0)),
    );
    const effects: number[] = [];
    lengths.forEach((length, j) => {
      const [start, end] = [twice[j], twice[j + 1]];
      for (let k = 0; k <= j; k++) {
        effects.push((end[k] - start[k] - end[k + 1] + start[k + 1]) / length);
      }
    });
    const window = edges.map(
      (edge, j) => (kernel.twice(edge + VIX_WINDOW) - twice[j][0]) / VIX_WINDOW,
    );
    this.#effects = Float64Array.from(effects);
    this.#fromWindow = lengths.map((length, j) => (window[j + 1] - window[j]) / length);
    this.#variances = lengths.map((length, j) => length * variance(t - edges[j + 1], t - edges[j]));
    this.#re = new Float64Array(cells);
    this.#im = new Float64Array(cells);
  }

  /** The logarithm of E[(S / F)^u exp(h (Y - E Y))], where Y is the variance of VIX's 30 days. */
  logMoment(u: Complex, h: Complex, rho: number): Complex {
    const [effects, re, im] = [this.#effects, this.#re, this.#im];
    const cRe = (u.re * u.re - u.im * u.im - u.re) / 2;
    const cIm = u.re * u.im - u.im / 2;
    let sumRe = 0;
    let sumIm = 0;
    for (let j = 0, at = 0; j < re.length; j++) {
      let pastRe = h.re * this.#fromWindow[j];
      let pastIm = h.im * this.#fromWindow[j];
      for (let k = 0; k < j; k++, at++) {
        pastRe += effects[at] * re[k];
        pastIm += effects[at] * im[k];
      }
      // w = past + a g, so a w² / 2 - b w + q = 0. Its small root is 2q / (b + √(b² - 2aq)).
      const a = effects[at++];
      const qRe = pastRe + a * cRe;
      const qIm = pastIm + a * cIm;
      const bRe = 1 - a * rho * u.re;
      const bIm = -a * rho * u.im;
      const dRe = bRe * bRe - bIm * bIm - 2 * a * qRe;
      const dIm = 2 * (bRe * bIm - a * qIm);
      const rootRe = Math.sqrt((Math.sqrt(dRe * dRe + dIm * dIm) + dRe) / 2);
      const underRe = bRe + rootRe;
      const underIm = bIm + dIm / (2 * rootRe);
      const scale = 2 / (underRe * underRe + underIm * underIm);
      const wRe = scale * (qRe * underRe + qIm * underIm);
      const wIm = scale * (qIm * underRe - qRe * underIm);
      re[j] = cRe + rho * (u.re * wRe - u.im * wIm) + (wRe * wRe - wIm * wIm) / 2;
      im[j] = cIm + rho * (u.re * wIm + u.im * wRe) + wRe * wIm;
      sumRe += this.#variances[j] * re[j];
      sumIm += this.#variances[j] * im[j];
    }
    return complex(sumRe, sumIm);
  }
}
