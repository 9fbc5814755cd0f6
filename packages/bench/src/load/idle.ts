import { setTimeout as sleep } from 'node:timers/promises';
import { paperDay, startVixd, type TestProcess } from '@vixd/testing';
import { printTable } from '../report.ts';
import { cpuSecondsOf, familyOf } from './process-usage.ts';
import type { Stand } from './stand.ts';
import { Tape } from './tape.ts';
import { verdict } from './verdict.ts';

/** Long enough for the jobs to end and for the silent feed to turn the records stale. */
const SETTLE_MS = 60_000;
const MEASURE_MS = 60_000;
const MAX_SHARE = 0.02;

/** The processor time of a daemon whose feed has stopped, in both ways of running it. */
export async function benchIdle({ services, sink, server }: Stand): Promise<void> {
  const up = startVixd(['up', '--port', '0', '--replay', paperDay('2019-11-07')]);
  try {
    await sink.send(new Tape().opening());
    await services.bringUp('ingest', 'calibrator', 'worker', 'risk', 'gateway');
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

async function shareOfCore({ child }: TestProcess): Promise<number> {
  const pids = familyOf(child.pid);
  const before = cpuSecondsOf(pids);
  await sleep(MEASURE_MS);
  return (1000 * (cpuSecondsOf(pids) - before)) / MEASURE_MS;
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}
