import { isInside, type MarketFit, type Slice, type Slv, type SlvCurve } from '@vixd/records';
import { verdict } from '../load/verdict.ts';
import { percentile, printTable } from '../report.ts';
import { calibrate, calibrateWholeCurve } from './day.ts';

const SEEDS = [1, 2, 3, 4, 5];
const MOST_TIMES = 2;

/** The whole-curve form beside the default one. They take turns, so both meet the same machine. */
export async function printForms(fit: MarketFit, moved: MarketFit): Promise<void> {
  const runs = { cold: [[], []], warm: [[], []] } as Record<string, (Slv | SlvCurve)[][]>;
  for (const seed of [0, ...SEEDS]) {
    const settings = { seed, threads: 1 };
    const [scaled, curve] = [await calibrate(fit, settings), calibrateWholeCurve(fit, settings)];
    const warm = [
      await calibrate(moved, settings, scaled),
      calibrateWholeCurve(moved, settings, curve),
    ];
    // The first round compiles the code.
    if (seed === 0) continue;
    [scaled, curve].forEach((run, form) => runs.cold[form].push(run));
    warm.forEach((run, form) => runs.warm[form].push(run));
  }
  const rows = Object.entries(runs).flatMap(([start, forms]) => {
    const times = forms.map((all) =>
      percentile(
        all.map(({ fitMs }) => fitMs),
        0.5,
      ),
    );
    return forms.map((all, form) => [
      `${all[0].parameters.form}, ${start}`,
      times[form].toFixed(0),
      worstInside(all.map(({ VIX }) => VIX.slices)),
      worstInside(all.map(({ VXX }) => VXX.slices)),
      form === 0 ? '' : againstCeiling(times[form] / times[0]),
    ]);
  });
  printTable(['Form, on one thread', 'ms', 'VIX', 'VXX', "Over the default's time"], rows);
}

function againstCeiling(ratio: number): string {
  return `${ratio.toFixed(2)}x (at most ${MOST_TIMES}x: ${verdict(ratio <= MOST_TIMES)})`;
}

/** Fitted quotes inside bid-ask, in the worst of some runs. */
export function worstInside(runs: Slice[][]): string {
  const fitted = runs.map((slices) =>
    slices.flatMap(({ quotes }) => quotes.filter((quote) => quote.fitted)),
  );
  return `${Math.min(...fitted.map((quotes) => quotes.filter(isInside).length))}/${fitted[0].length}`;
}
