import {
  ApartCalibrator,
  type ApartGroup,
  type ApartResults,
  type CoreFit,
} from '@vixd/calibration';
import type { DeskConfig } from '@vixd/desk';
import { Calendar, optionSpec } from '@vixd/market';
import { answerRequests } from '@vixd/service';
import { fitAnswers, type SerializedFit } from './fit-answers.ts';

export interface ApartRequest {
  core: Omit<CoreFit, 'headline'>;
  /** VXX's records stay text until they reach this thread. */
  headline?: { marketTime: number } & Record<
    'smiles' | 'localVol',
    SerializedFit['records'][string]
  >;
}

export type ApartReply = SerializedFit & Omit<ApartResults, 'records'>;

/** What one thread's last fit found, for the ticks and for `analytics`. */
export type ApartFindings = Pick<ApartReply, 'measures' | 'spots'>;

export interface ApartSetup {
  desk: DeskConfig;
  group: ApartGroup;
  symbols: string[];
}

answerRequests(({ desk, group, symbols }: ApartSetup) => {
  const setup = { desk, calendar: new Calendar(desk.calendar), now: () => performance.now() };
  const calibrator = new ApartCalibrator(setup, group, symbols.map(optionSpec));
  return fitAnswers<ApartRequest, Omit<ApartResults, 'records'>>({
    refit: (snapshot, symbol, { core }) => calibrator.refit(snapshot, symbol, core),
    whole: (snapshot, { core, headline }) =>
      calibrator.calibrate(snapshot, { ...core, headline: headline && parseHeadline(headline) }),
  });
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
