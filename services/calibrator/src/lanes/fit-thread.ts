import { SurfaceCalibrator, type ApartMeasures, type SurfaceResults } from '@vixd/calibration';
import type { DeskConfig } from '@vixd/desk';
import { Calendar } from '@vixd/market';
import { slvCurveSchema, slvSchema, type Curve, type Slv, type SlvCurve } from '@vixd/records';
import { answerRequests, NICENESS } from '@vixd/service';
import { stillFits } from '@vixd/slv';
import { fitAnswers, type SerializedFit } from './fit-answers.ts';

export interface FitRequest {
  /** The last θ(t). */
  curve?: Curve;
  /** The joint calibrations' records, when one is new. */
  jointJson?: { slv?: string; 'slv-curve'?: string };
  /** The measures of the groups that are fitted apart, when they have changed. */
  apart?: ApartMeasures[];
}

export interface FitReply extends SerializedFit, Pick<SurfaceResults, 'parity' | 'spots'> {
  /** Whether the last joint calibration still explains these quotes. */
  jointFits: boolean;
  curveFits: boolean;
}

answerRequests((desk: DeskConfig) => {
  const calendar = new Calendar(desk.calendar);
  const surfaces = new SurfaceCalibrator({ desk, calendar, now: () => performance.now() });
  let joint: Slv | undefined;
  let wholeCurve: SlvCurve | undefined;
  let measures: ApartMeasures[] = [];

  return fitAnswers<FitRequest, Omit<FitReply, keyof SerializedFit>>({
    refit: (snapshot, symbol, { curve }) => surfaces.refit(snapshot, symbol, curve),
    whole(snapshot, { curve, jointJson, apart }) {
      const { slv: jointText, 'slv-curve': curveText } = jointJson ?? {};
      if (jointText) joint = slvSchema.safeParse(JSON.parse(jointText)).data;
      if (curveText) wholeCurve = slvCurveSchema.safeParse(JSON.parse(curveText)).data;
      measures = apart ?? measures;
      const { records, parity, spots, fit } = surfaces.calibrate(snapshot, curve, measures);
      const jointFits = joint !== undefined && stillFits(joint, fit);
      const curveFits = wholeCurve !== undefined && stillFits(wholeCurve, fit);
      return { records, parity, spots, jointFits, curveFits };
    },
  });
}, NICENESS.smiles);
