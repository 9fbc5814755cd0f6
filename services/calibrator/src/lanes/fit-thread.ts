import { parityForwards, type ParityForward } from '@vixd/chains';
import { Calendar, type Snapshot } from '@vixd/market';
import { slvSchema, type Slv, type Verdict } from '@vixd/records';
import { answerRequests, serializeBody, type DeskConfig, type SerializedBody } from '@vixd/runtime';
import { stillFits } from '@vixd/slv';
import {
  FitCalculator,
  marketFitOf,
  TickCalculator,
  type FitResults,
} from '../calculation/index.ts';
import { applyDelta, type SnapshotDelta } from './snapshot-delta.ts';

export interface FitRequest {
  delta: SnapshotDelta;
  /** The joint calibration's record, when there is a new one. */
  jointJson?: string;
}

export interface FitReply {
  records: Record<keyof FitResults, Verdict & SerializedBody>;
  fitMs: Record<string, number>;
  parity: ParityForward[];
  /** Whether the last joint calibration still explains these quotes. */
  jointFits: boolean;
}

answerRequests((desk: DeskConfig) => {
  const calendar = new Calendar(desk.calendar);
  const ticks = new TickCalculator(desk, calendar);
  const fits = new FitCalculator(desk, calendar, () => performance.now());
  let snapshot: Snapshot | undefined;
  let joint: Slv | undefined;

  return ({ delta, jointJson }: FitRequest): FitReply => {
    snapshot = applyDelta(snapshot, delta);
    if (jointJson !== undefined) joint = slvSchema.safeParse(JSON.parse(jointJson)).data;
    const parity = parityForwards(snapshot);
    const results = fits.calculate(snapshot, ticks.calculate(snapshot, parity).curve);
    const records = Object.fromEntries(
      Object.entries(results).map(([name, result]) => [name, serializeBody(result)]),
    ) as FitReply['records'];
    // The day's history samples this one figure, and should not have to parse the rest for it.
    Object.assign(records.analytics, { vvix: results.analytics.vvix });
    return {
      records,
      fitMs: {
        'smiles:VIX': results['smiles:VIX'].fitMs,
        'smiles:VXX': results['smiles:VXX'].fitMs,
      },
      parity,
      jointFits: joint !== undefined && stillFits(joint, marketFitOf(results, snapshot)),
    };
  };
});
