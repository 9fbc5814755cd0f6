import {
  ApartCalibrator,
  type ApartGroup,
  type ApartResults,
  type CoreFit,
} from '@vixd/calibration';
import type { DeskConfig } from '@vixd/desk';
import { Calendar, type Snapshot } from '@vixd/market';
import { answerRequests } from '@vixd/service';
import { serializeFit, type SerializedFit } from './serialized-fit.ts';
import { applyDelta, type SnapshotDelta } from './snapshot-delta.ts';

export interface ApartRequest {
  delta: SnapshotDelta;
  core: Omit<CoreFit, 'headline'>;
  /** VXX's records stay text until they reach this thread. */
  headline?: { marketTime: number } & Record<
    'smiles' | 'localVol',
    SerializedFit['records'][string]
  >;
}

export type ApartReply = SerializedFit & Omit<ApartResults, 'records'>;

answerRequests(({ desk, group }: { desk: DeskConfig; group: ApartGroup }) => {
  const setup = { desk, calendar: new Calendar(desk.calendar), now: () => performance.now() };
  const calibrator = new ApartCalibrator(setup, group);
  let snapshot: Snapshot | undefined;

  return ({ delta, core, headline }: ApartRequest): ApartReply => {
    snapshot = applyDelta(snapshot, delta);
    const { records, ...rest } = calibrator.calibrate(snapshot, {
      ...core,
      headline: headline && parseHeadline(headline),
    });
    return { ...rest, ...serializeFit(records) };
  };
});

function parseHeadline(headline: Required<ApartRequest>['headline']): CoreFit['headline'] {
  const [smiles, localVol] = [headline.smiles, headline.localVol].map(
    ({ bodyJson, ...verdict }) => ({
      ...(JSON.parse(bodyJson) as object),
      ...verdict,
    }),
  );
  return { marketTime: headline.marketTime, smiles, localVol } as CoreFit['headline'];
}
