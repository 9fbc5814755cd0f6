import { VIX_OPTIONS, type Snapshot } from '@vixd/market';
import { provenanceOf, type RecordSet, type Verdict } from '@vixd/records';
import { APART_GROUPS, ApartCalibrator } from './apart-calibrator.ts';
import { chosenJoint, JOBS } from './jobs.ts';
import type { CalibrationSetup } from './setup.ts';
import { SurfaceCalibrator } from './surface-calibrator.ts';
import { TickCalibrator } from './tick-calibrator.ts';

/** Which of the slow calibrations to run too. */
export type WantedJobs = Partial<Record<'slv' | 'models', boolean>>;

/**
 * The records that the daemon would publish for a snapshot, from a cold start. Those of a market
 * that the snapshot does not touch are left out.
 */
export async function calibrateSnapshot(
  snapshot: Snapshot,
  setup: CalibrationSetup,
  jobs: WantedJobs = {},
): Promise<RecordSet> {
  const { measure, fit, parity, spots } = new SurfaceCalibrator(setup).fit(snapshot);
  const core = { parity, spots, headline: { ...fit.VXX, marketTime: fit.marketTime } };
  const apart = APART_GROUPS.map((group) =>
    new ApartCalibrator(setup, group).calibrate(snapshot, core),
  );
  const allSpots = apart.reduce((all, one) => ({ ...all, ...one.spots }), spots);
  const results: Record<string, Verdict> = {
    ...new TickCalibrator(setup).calibrate(snapshot, parity, allSpots),
    ...measure(apart.map(({ measures }) => measures)),
  };
  for (const { records } of apart) Object.assign(results, records);
  if (jobs.slv) results.slv = chosenJoint(fit, setup);
  const { 'smiles:SPX': smiles, 'local-vol:SPX': localVol } = results as RecordSet;
  const SPX = smiles && localVol && { smiles, localVol, marketTime: fit.marketTime };
  if (jobs.models) results.models = await JOBS.models({ ...fit, SPX }, setup);

  const provenance = provenanceOf(snapshot);
  const envelope = { seq: 1, ...provenance, publishedAt: provenance.asOf };
  const wanted = Object.entries(results).filter(
    ([name, { status }]) => status !== 'unavailable' || isTouchedBy(snapshot, name),
  );
  return Object.fromEntries(
    wanted.map(([name, result]) => [name, { ...envelope, ...result }]),
  ) as RecordSet;
}

function isTouchedBy({ futures, options }: Snapshot, name: string): boolean {
  const [family, symbol] = name.split(':');
  if (family === 'smiles' || family === 'local-vol') return symbol in options;
  return family !== 'curve' || futures.length > 0 || VIX_OPTIONS.symbol in options;
}
