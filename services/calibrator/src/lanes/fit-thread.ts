import { SurfaceCalibrator, type SurfaceRecords, type SurfaceResults } from '@vixd/calibration';
import type { DeskConfig } from '@vixd/desk';
import { Calendar, type Snapshot } from '@vixd/market';
import { slvSchema, type Curve, type Slv, type Verdict } from '@vixd/records';
import { answerRequests } from '@vixd/service';
import { stillFits } from '@vixd/slv';
import { serializeBody, type SerializedBody } from '@vixd/store';
import { applyDelta, type SnapshotDelta } from './snapshot-delta.ts';

export interface FitRequest {
  delta: SnapshotDelta;
  /** The last θ(t). */
  curve?: Curve;
  /** The joint calibration's record, when there is a new one. */
  jointJson?: string;
}

export interface FitReply extends Pick<SurfaceResults, 'parity' | 'spots'> {
  records: Record<string, Verdict & SerializedBody>;
  fitMs: Record<string, number>;
  /** Whether the last joint calibration still explains these quotes. */
  jointFits: boolean;
}

answerRequests((desk: DeskConfig) => {
  const calendar = new Calendar(desk.calendar);
  const surfaces = new SurfaceCalibrator({ desk, calendar, now: () => performance.now() });
  let snapshot: Snapshot | undefined;
  let joint: Slv | undefined;

  return ({ delta, curve, jointJson }: FitRequest): FitReply => {
    snapshot = applyDelta(snapshot, delta);
    if (jointJson !== undefined) joint = slvSchema.safeParse(JSON.parse(jointJson)).data;
    const { records, parity, spots, fit } = surfaces.calibrate(snapshot, curve);
    const reply: FitReply = {
      records: {},
      fitMs: {},
      parity,
      spots,
      jointFits: joint !== undefined && stillFits(joint, fit),
    };
    for (const name of Object.keys(records) as (keyof SurfaceRecords)[]) {
      const record = records[name];
      reply.records[name] = serializeBody(name, record);
      if ('fitMs' in record) reply.fitMs[name] = record.fitMs;
    }
    return reply;
  };
});
