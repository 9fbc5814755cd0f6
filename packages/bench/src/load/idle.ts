import { setTimeout as sleep } from 'node:timers/promises';
import { JOB_NAMES, readJobResult, type JobName } from '@vixd/runtime';
import { eventually, paperDay, startVixd, type TestProcess } from '@vixd/testing';
import { Redis } from 'ioredis';
import { printTable } from '../report.ts';
import { cpuSecondsOf, familyOf } from './process-usage.ts';
import type { Stand } from './stand.ts';
import { Tape } from './tape.ts';
import { verdict } from './verdict.ts';

/** Long enough for the silent feed to turn the records stale. */
const SETTLE_MS = 35_000;
const JOB_LIMIT_MS = 600_000;
const MEASURE_MS = 60_000;
const MAX_SHARE = 0.02;

/** The processor time of a daemon whose feed has stopped, in both ways of running it. */
export async function benchIdle({ services, sink, server }: Stand): Promise<void> {
  const up = startVixd(['up', '--port', '0', '--replay', paperDay('2019-11-07')]);
  try {
    await sink.send(new Tape().opening());
    await services.bringUp('ingest', 'calibrator', 'worker', 'risk', 'gateway');
    const [upRedis] = await up.printed(/redis:\/\/[\d.:]+/);
    await Promise.all([server.url, upRedis].map(jobsEnded));
    await sleep(SETTLE_MS);
    const running = services.running();
    const processes = [up, server.process, ...running.map(({ process }) => process)];
    const [whole, redis, ...shares] = await Promise.all(processes.map(shareOfCore));
    const sum = shares.reduce((total, share) => total + share, 0);
    const judged = (name: string, share: number): string[] => [
      name,
      percent(share),
      verdict(share < MAX_SHARE),
    ];
    console.log(
      `Idle, over ${MEASURE_MS / 1000} s. Each figure includes the process's children.\n`,
    );
    printTable(
      ['process', 'share of a core', `under ${percent(MAX_SHARE)}`],
      [
        judged('vixd up, with its Redis', whole),
        judged('the five services, on Kafka', sum),
        ...running.map(({ name }, index) => [`  ${name}`, percent(shares[index]), '']),
        ['their Redis', percent(redis), ''],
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

async function shareOfCore({ child }: TestProcess): Promise<number> {
  const pids = familyOf(child.pid);
  const before = cpuSecondsOf(pids);
  await sleep(MEASURE_MS);
  return (1000 * (cpuSecondsOf(pids) - before)) / MEASURE_MS;
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}
