import { VIX_OPTIONS, type Snapshot } from '@vixd/market';
import { provenanceOf, type RecordSet, type Verdict } from '@vixd/records';
import { JOBS } from './jobs.ts';
import type { CalibrationSetup } from './setup.ts';
import { SurfaceCalibrator } from './surface-calibrator.ts';

/** Which of the slow calibrations to run too. */
export type WantedJobs = Partial<Record<keyof typeof JOBS, boolean>>;

/**
 * The records that the daemon would publish for a snapshot, from a cold start. Those of a market
 * that the snapshot does not touch are left out.
 */
export async function calibrateSnapshot(
  snapshot: Snapshot,
  setup: CalibrationSetup,
  jobs: WantedJobs = {},
): Promise<RecordSet> {
  const { records, ticks, fit } = new SurfaceCalibrator(setup).calibrate(snapshot);
  const results: Record<string, Verdict> = { ...ticks, ...records };
  if (jobs.slv) results.slv = await JOBS.slv(fit, setup);
  if (jobs.models) results.models = await JOBS.models(fit, setup);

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
