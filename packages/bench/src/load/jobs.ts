import { JOB_RESULT_CHANNEL } from '@vixd/records';
import { JOB_NAMES } from '@vixd/store';
import { eventually } from '@vixd/testing';
import { printTable } from '../report.ts';
import type { Stand } from './stand.ts';
import { play, Tape } from './tape.ts';

const SECONDS = 40;
const RATE = 1000;

/** Every result is out of date at once, so a job is always waiting. */
const EAGER = {
  VIXD_JOINT_INTERVAL_SECONDS: '0.01',
  VIXD_JOINT_REFRESH_SECONDS: '0.01',
  VIXD_MODELS_INTERVAL_SECONDS: '0.01',
};

/** Calibrations stored in a minute, with one worker and then with two. */
export async function benchJobs({ services, sink, redis }: Stand): Promise<void> {
  const tape = new Tape();
  const results: string[] = [];
  const listener = redis.duplicate().on('message', (_, job: string) => results.push(job));
  await listener.subscribe(JOB_RESULT_CHANNEL);
  await sink.send(tape.opening());
  await services.start('calibrator', EAGER);
  await services.bringUp('ingest');

  const rows: string[][] = [];
  try {
    for (const workers of [1, 2]) {
      await services.bringUp('worker');
      await eventually('a warm start', () => results.includes('slv'));
      const quotes = tape.take(SECONDS * RATE);
      results.length = 0;
      await play(quotes, RATE, (due) => sink.send(due));
      const perMinute = (job: string): string =>
        ((60 / SECONDS) * results.filter((name) => name === job).length).toFixed(1);
      rows.push([String(workers), ...JOB_NAMES.map(perMinute)]);
    }
  } finally {
    listener.disconnect();
  }
  console.log('Jobs a minute. Each kind runs one at a time, however many workers there are.\n');
  printTable(['workers', ...JOB_NAMES], rows);
}
