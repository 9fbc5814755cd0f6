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
import { lowerProcessPriority, NICENESS } from '@vixd/service';
import {
  JOB_RECORDS,
  openRedis,
  readJobResult,
  serializeBody,
  storeJobResult,
  type JobResult,
} from '@vixd/store';
import { readNewestFit, readSpxFit } from './newest-fit.ts';
import type { SandboxReply, SandboxRequest } from './sandbox.ts';

const now = (): number => performance.now();
let calendar: Calendar | undefined;

// Ctrl-C reaches the whole process group, and the worker lets the job in hand end first.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());
process.once('message', ({ job }: SandboxRequest) => lowerProcessPriority(NICENESS[job]));
process.on('message', (request: SandboxRequest) => {
  runJob(request).then(
    () => reply({}),
    (error: Error) => reply({ error: error.message }),
  );
});

function reply(message: SandboxReply): void {
  process.send?.(message, (error: Error | null) => error && process.exit());
}

/** Calibrates to whatever fit is newest now, unless that is already done. */
async function runJob(request: SandboxRequest, isRepeat = false): Promise<void> {
  const { settings, job } = request;
  const redis = await openRedis(settings);
  try {
    const [newest, last] = await Promise.all([readNewestFit(redis), readJobResult(redis, job)]);
    if (!newest || (newest.snapshot === last?.snapshot && !isRepeat)) return;
    const { fit, ...provenance } = newest;
    if (job === 'models') fit.SPX = await readSpxFit(redis);
    const start = now();
    const result = serializeBody(JOB_RECORDS[job], await calibrate(request, fit, last));
    await storeJobResult(redis, job, { ...provenance, ...result, fitMs: now() - start });
    // SPX's first fit comes after VIX's, and a market that then rests would ask for no other job.
    const hasMissedSpx = job === 'models' && !fit.SPX && !isRepeat && (await readSpxFit(redis));
    if (hasMissedSpx) await runJob(request, true);
  } finally {
    redis.disconnect();
  }
}

/** A failure is a result too: readers learn why, and the same snapshot is not tried again. */
async function calibrate(
  { desk, job, history }: SandboxRequest,
  fit: MarketFit,
  last: JobResult | undefined,
): Promise<Verdict> {
  try {
    calendar ??= new Calendar(desk.calendar);
    const setup = { desk, calendar, now };
    if (job === 'models') return await JOBS.models(fit, setup);
    // One that another release stored may not parse, and then the start is cold.
    const earlier: unknown = last && last.status !== 'unavailable' && JSON.parse(last.bodyJson);
    if (job === 'slv') return await JOBS.slv(fit, setup, slvSchema.safeParse(earlier).data);
    return JOBS['slv-curve'](fit, setup, {
      history,
      previous: slvCurveSchema.safeParse(earlier).data,
    });
  } catch (error) {
    return {
      ...FAMILIES[JOB_RECORDS[job]].empty,
      ...unavailable(`The calibration failed: ${String(error)}`),
    };
  }
}
