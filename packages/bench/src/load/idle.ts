import { setTimeout as sleep } from 'node:timers/promises';
import { JOB_NAMES, readJobResult, type JobName } from '@vixd/store';
import { eventually, paperDay, startVixd, type TestProcess } from '@vixd/testing';
import { Redis } from 'ioredis';
import { printTable } from '../report.ts';
import { cpuSecondsOf, familyOf } from './process-usage.ts';
import { SERVICES, type Stand } from './stand.ts';
import { Tape } from './tape.ts';
import { verdict } from './verdict.ts';

/** Long enough for the silent feed to turn the records stale. */
const SETTLE_MS = 35_000;
const JOB_LIMIT_MS = 600_000;
/** V8 shrinks each heap a few times in the first quiet minutes, so one minute alone would mislead. */
const MINUTES = 4;
const MAX_SHARE = 0.02;

/** The processor time of a daemon whose feed has stopped, in both ways of running it. */
export async function benchIdle({ services, sink, server }: Stand): Promise<void> {
  const up = startVixd(['up', '--port', '0', '--replay', paperDay('2019-11-07')]);
  try {
    await sink.send(new Tape().opening());
    await services.bringUp(...SERVICES);
    const [upRedis] = await up.printed(/redis:\/\/[\d.:]+/);
    await Promise.all([server.url, upRedis].map(jobsEnded));
    await sleep(SETTLE_MS);
    const running = services.running();
    const processes = [up, server.process, ...running.map(({ process }) => process)];
    const [whole, redis, ...shares] = await Promise.all(processes.map(sharesByMinute));
    const together = whole.map((_, minute) => sum(shares.map((share) => share[minute])));
    console.log("Idle: shares of a core. Each figure includes the process's children.\n");
    printTable(
      [
        'process',
        ...whole.map((_, minute) => `minute ${minute + 1}`),
        'mean',
        `under ${percent(MAX_SHARE)}`,
      ],
      [
        row('vixd up, with its Redis', whole, MAX_SHARE),
        row('the five services, on Kafka', together, MAX_SHARE),
        ...running.map(({ name }, index) => row(`  ${name}`, shares[index])),
        row('their Redis', redis),
      ],
    );
  } finally {
    await up.stop();
  }
}

async function jobsEnded(redisUrl: string): Promise<void> {
  const redis = new Redis(redisUrl);
  const hasResult = (name: JobName): Promise<unknown> =>
    eventually(`the ${name} job`, () => readJobResult(redis, name), JOB_LIMIT_MS);
  await Promise.all(JOB_NAMES.map(hasResult)).finally(() => redis.disconnect());
}

async function sharesByMinute({ child }: TestProcess): Promise<number[]> {
  const pids = familyOf(child.pid);
  const shares: number[] = [];
  while (shares.length < MINUTES) {
    const before = cpuSecondsOf(pids);
    await sleep(60_000);
    shares.push((cpuSecondsOf(pids) - before) / 60);
  }
  return shares;
}

function row(name: string, shares: number[], limit?: number): string[] {
  const mean = sum(shares) / shares.length;
  return [name, ...[...shares, mean].map(percent), limit ? verdict(mean < limit) : ''];
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}
