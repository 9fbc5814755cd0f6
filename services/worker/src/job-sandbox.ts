import { JOBS } from '@vixd/calibration';
import { Calendar } from '@vixd/market';
import { FAMILIES, slvSchema, unavailable, type MarketFit, type Verdict } from '@vixd/records';
import { lowerProcessPriority, NICENESS } from '@vixd/service';
import {
  openRedis,
  readJobResult,
  serializeBody,
  storeJobResult,
  type JobResult,
} from '@vixd/store';
import { readNewestFit } from './newest-fit.ts';
import { readSandboxSetup } from './sandbox-setup.ts';

const { settings, desk, job } = readSandboxSetup();
const calendar = new Calendar(desk.calendar);
const now = (): number => performance.now();

lowerProcessPriority(NICENESS[job]);

/** BullMQ's entry: calibrates to whatever fit is newest now, unless that is already done. */
export default async function runJob(): Promise<void> {
  const redis = await openRedis(settings);
  try {
    const [newest, last] = await Promise.all([readNewestFit(redis), readJobResult(redis, job)]);
    if (!newest || newest.snapshot === last?.snapshot) return;
    const { fit, ...provenance } = newest;
    const start = now();
    const result = serializeBody(job, await calibrate(fit, last));
    await storeJobResult(redis, job, { ...provenance, ...result, fitMs: now() - start });
  } finally {
    redis.disconnect();
  }
}

/** A failure is a result too: readers learn why, and the same snapshot is not tried again. */
async function calibrate(fit: MarketFit, last: JobResult | undefined): Promise<Verdict> {
  try {
    const isWarm = job === 'slv' && last !== undefined && last.status !== 'unavailable';
    // One that another release stored may not parse, and then the start is cold.
    const previous = isWarm ? slvSchema.safeParse(JSON.parse(last.bodyJson)).data : undefined;
    return await JOBS[job](fit, { desk, calendar, now }, previous);
  } catch (error) {
    return { ...FAMILIES[job].empty, ...unavailable(`The calibration failed: ${String(error)}`) };
  }
}
