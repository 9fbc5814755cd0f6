/** The single step gives prices but no diffusion, so λ is recovered by differentiating them. */
import { blackImpliedVol, blackPrice, normalCdf, normalPdf } from '@vixd/numerics';
import { stepTo, type SingleStep } from './single-step.ts';

/** λ² at the level of VIX that a node stands for, with the time value that it was read from. */
export interface Recovered {
  level: number;
  variance: number;
  timeValue: number;
}

export type Recovery = (node: number) => Recovered;

/** Method I: from the implied volatilities of VIX's own calls (equation 9, the ratio of 36 to 37). */
export function fromImpliedVols(step: SingleStep, t: number, halfSpan: number): Recovery {
  const { drift, strikes } = step;
  const smileAt = (time: number): ((j: number) => number) => {
    const [calls, forward] = [stepTo(step, time, time), drift.forwardAt(time)];
    return (j) =>
      blackImpliedVol({ price: calls[j], forward, strike: strikes[j], t: time, right: 'C' }).vol ??
      NaN;
  };
  const [earlier, now, later] = [smileAt(t - halfSpan), smileAt(t), smileAt(t + halfSpan)];
  const [forward, rootTime] = [drift.forwardAt(t), Math.sqrt(t)];
  const speed = -Math.log(drift.persistence(t, t + halfSpan)) / halfSpan;
  const pull =
    speed * forward +
    (drift.forwardAt(t + halfSpan) - drift.forwardAt(t - halfSpan)) / (2 * halfSpan);

  return (j) => {
    const level = strikes[j];
    const spacing = Math.log(strikes[j + 1] / level);
    const [below, vol, above] = [now(j - 1), now(j), now(j + 1)];
    const skew = (above - below) / (2 * spacing);
    const bend = (above - 2 * vol + below) / spacing ** 2;
    const ageing = (later(j) - earlier(j)) / (2 * halfSpan);
    const d1 = Math.log(forward / level) / (vol * rootTime) + (vol * rootTime) / 2;
    const d2 = d1 - vol * rootTime;
    const vega = forward * normalPdf(d1) * rootTime;
    // N(d1) - N(d2), taken in whichever tail keeps its digits.
    const between = d2 > 0 ? normalCdf(-d2) - normalCdf(-d1) : normalCdf(d1) - normalCdf(d2);
    const calendar =
      pull * between + vega * (vol / (2 * t) + ageing + (pull / level - speed) * skew);
    const butterfly =
      1 / (vol * t) + ((2 * d1) / (vol * rootTime) - 1) * skew + (d1 * d2 * skew ** 2) / vol + bend;
    const timeValue = blackPrice({
      forward,
      strike: level,
      t,
      vol,
      right: level < forward ? 'P' : 'C',
    });
    return { level, variance: calendar / ((vega * butterfly) / 2), timeValue };
  };
}

/** Method II: Dupire's formula for the future (equation 27), taken back to VIX (equation 28). */
export function fromFutureCalls(step: SingleStep, t: number, halfSpan: number): Recovery {
  const { drift, to, strikes } = step;
  const [earlier, now, later] = [t - halfSpan, t, t + halfSpan].map((time) =>
    stepTo(step, time, to),
  );
  const remaining = drift.persistence(t, to);
  const slope = (j: number): number => (now[j + 1] - now[j]) / (strikes[j + 1] - strikes[j]);

  return (j) => {
    const level = drift.forwardAt(t) + (strikes[j] - drift.forwardAt(to)) / remaining;
    const calendar = (later[j] - earlier[j]) / (2 * halfSpan);
    const halfDensity = (slope(j) - slope(j - 1)) / (strikes[j + 1] - strikes[j - 1]);
    const timeValue = now[j] - Math.max(drift.forwardAt(to) - strikes[j], 0);
    return { level, variance: calendar / halfDensity / (remaining * level) ** 2, timeValue };
  };
}
