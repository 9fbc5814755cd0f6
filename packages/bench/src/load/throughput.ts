import { QuoteStore } from '@vixd/store';
import { eventually, type TestProcess } from '@vixd/testing';
import { againstTarget, percentile, printTable } from '../report.ts';
import { cpuSecondsOf, familyOf } from './process-usage.ts';
import type { Stand } from './stand.ts';
import { Tape } from './tape.ts';

const EVENTS = 500_000;
const ROUNDS = 3;
const TARGET = 0.6;

interface Pace {
  perSecond: number;
  cpuMicroseconds: number;
}

/** Both consumers read the same backlog from its start, in turns. */
export async function benchThroughput(stand: Stand): Promise<void> {
  const { sink, redis, services } = stand;
  const tape = new Tape();
  let total = 0;
  for (let quotes = tape.opening(); total < EVENTS; quotes = tape.take(10_000)) {
    await sink.send(quotes);
    total += quotes.length;
  }

  const relayed = async (): Promise<number> => Number(await redis.get('relay:count'));
  const ingested = async (): Promise<number> =>
    (await new QuoteStore(redis).state())?.accepted ?? 0;
  const paces: Record<'relay' | 'ingest', Pace[]> = { relay: [], ingest: [] };
  for (let round = 0; round < ROUNDS; round++) {
    await redis.flushall();
    paces.relay.push(await drain(stand, stand.startRelay('start'), relayed, total));
    const ingest = await services.start('ingest', { VIXD_KAFKA_GROUP: `round-${round}` });
    paces.ingest.push(await drain(stand, ingest.process, ingested, total));
  }

  const median = (of: Pace[], figure: keyof Pace): number =>
    percentile(
      of.map((pace) => pace[figure]),
      0.5,
    );
  const row = (name: string, of: Pace[]): string[] => [
    name,
    median(of, 'perSecond').toFixed(0),
    median(of, 'cpuMicroseconds').toFixed(1),
  ];
  console.log(`Throughput: a backlog of ${total} events, the median of ${ROUNDS} rounds.\n`);
  printTable(
    ['consumer', 'events/s', 'CPU µs/event, with Redis'],
    [row('bare relay', paces.relay), row('ingest', paces.ingest)],
  );
  const ratio = median(paces.ingest, 'perSecond') / median(paces.relay, 'perSecond');
  console.log(`Ingest's rate over the relay's: ${againstTarget(ratio, TARGET)}\n`);
}

/** Times a consumer from its first batch, so that starting and joining the group are left out. */
async function drain(
  { server }: Stand,
  consumer: TestProcess,
  count: () => Promise<number>,
  total: number,
): Promise<Pace> {
  const pids = [consumer, server.process].flatMap(({ child }) => familyOf(child.pid));
  const events = total - (await eventually('the first batch', count));
  const [startedAt, cpuBefore] = [performance.now(), cpuSecondsOf(pids)];
  await eventually('the last batch', async () => (await count()) >= total, 600_000);
  const [ms, cpuSeconds] = [performance.now() - startedAt, cpuSecondsOf(pids) - cpuBefore];
  await consumer.stop('SIGKILL');
  return { perSecond: (1000 * events) / ms, cpuMicroseconds: (1e6 * cpuSeconds) / events };
}
