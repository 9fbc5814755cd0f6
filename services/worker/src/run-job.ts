import { JOBS } from '@vixd/calibration';
import { Calendar } from '@vixd/market';
import {
  FAMILIES,
  slvCurveSchema,
  slvSchema,
  unavailable,
  type MarketFit,
  type Verdict,
} from '@vixd/records';
import {
  JOB_RECORDS,
  readJobResult,
  serializeBody,
  storeJobResult,
  type JobResult,
} from '@vixd/store';
import type { Redis } from 'ioredis';
import { compareOnWorkers } from './model-tasks.ts';
import { readNewestFit, readSpxFit } from './newest-fit.ts';
import type { JobRequest } from './sandbox.ts';

const now = (): number => performance.now();
let calendar: Calendar | undefined;

/** Calibrates to whatever fit is newest now, unless that is already done. */
export async function runJob(redis: Redis, request: JobRequest, isRepeat = false): Promise<void> {
  const { queue: job, data } = request;
  const last = await readJobResult(redis, job);
  // The calibrator asked before it had seen this result, and asks again if it is not enough.
  if (last && last.inputSeq > (data.lastSeq ?? Infinity)) return;
  const newest = await readNewestFit(redis);
  if (!newest) return;
  const { fit, ...provenance } = newest;
  let isDone = newest.snapshot === last?.snapshot;
  if (job === 'models') {
    const spx = await readSpxFit(redis);
    const isAlike = spx && (spx.smiles.origin === 'simulated') === (newest.origin === 'simulated');
    if (isAlike) {
      fit.SPX = spx;
      provenance.inputSeq = Math.max(provenance.inputSeq, spx.smiles.seq);
      // SPX's fit comes after VIX's, so the same quotes can have a newer one than the last job saw.
      if (spx.smiles.status !== 'stale' && spx.smiles.seq > (last?.inputSeq ?? 0)) isDone = false;
    }
  }
  if (isDone) return;
  const start = now();
  const result = serializeBody(JOB_RECORDS[job], await calibrate(redis, request, fit, last));
  await storeJobResult(redis, job, { ...provenance, ...result, fitMs: now() - start });
  // SPX's first fit comes after VIX's, and the joint figures need not wait a minute for it.
  if (job === 'models' && !fit.SPX && !isRepeat && (await readSpxFit(redis))) {
    const deadlineMs = request.deadlineMs - (now() - start);
    await runJob(redis, { ...request, data: {}, deadlineMs }, true);
  }
}

/** A failure is a result too: readers learn why, and the same snapshot is not tried again. */
async function calibrate(
  redis: Redis,
  { desk, queue: job, data: { history }, deadlineMs }: JobRequest,
  fit: MarketFit,
  last: JobResult | undefined,
): Promise<Verdict> {
  calendar ??= new Calendar(desk.calendar);
  const setup = { desk, calendar, now };
  try {
    if (job === 'models') return await compareOnWorkers(redis, fit, { setup, deadlineMs });
    // One that another release stored may not parse, and then the start is cold.
    const earlier: unknown = last && last.status !== 'unavailable' && JSON.parse(last.bodyJson);
    if (job === 'slv') return await JOBS.slv(fit, setup, slvSchema.safeParse(earlier).data);
    return JOBS['slv-curve'](fit, setup, {
      history,
      previous: slvCurveSchema.safeParse(earlier).data,
    });
  } catch (error) {
    // A fault of Redis says nothing of these quotes, so they may be tried again.
    if ((error as Error).name === 'ReplyError' || redis.status !== 'ready') throw error;
    return {
      ...FAMILIES[JOB_RECORDS[job]].empty,
      ...unavailable(`The calibration failed: ${String(error)}`),
    };
  }
}
