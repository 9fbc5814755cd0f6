import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { familyOf, usageOf } from '../load/process-usage.ts';
import { SERVICES, withBroker, type Stand } from '../load/stand.ts';
import { play, Tape, USUAL_RATE } from '../load/tape.ts';
import { verdict } from '../load/verdict.ts';
import { percentile, printTable } from '../report.ts';

const SAMPLE_SECONDS = 2;
const MAX_GROWTH = 0.1;

/** Memory at the usual rate, with every underlying and the archive. VIXD_TEST_SOAK_MINUTES sets the length. */
export async function benchSoak(): Promise<void> {
  const minutes = Number(process.env.VIXD_TEST_SOAK_MINUTES ?? 20);
  if (!(minutes >= 1)) throw new Error('VIXD_TEST_SOAK_MINUTES must be a number, at least 1.');
  const archive = await mkdtemp(join(tmpdir(), 'vixd-soak-'));
  await withBroker((onStand) => onStand((stand) => soak(stand, minutes, archive))).finally(() =>
    rm(archive, { recursive: true }),
  );
}

async function soak(stand: Stand, minutes: number, archive: string): Promise<void> {
  const { services, sink } = stand;
  const tape = new Tape('all');
  await sink.send(tape.opening());
  // The feed service simulates a market of its own, which must not mix with the tape's.
  await services.start('feed', { VIXD_KAFKA_TOPIC: 'soak-feed', VIXD_SIMULATED_OPTIONS: 'VIX' });
  await services.start('archiver', { VIXD_ARCHIVE: archive });
  await services.bringUp(...SERVICES);

  const series = new Map<string, number[]>();
  const endsAt = performance.now() + 60_000 * minutes;
  let sent = 0;
  while (performance.now() < endsAt) {
    const quotes = tape.take(SAMPLE_SECONDS * USUAL_RATE);
    await play(quotes, USUAL_RATE, (due) => sink.send(due));
    sent += quotes.length;
    for (const [name, bytes] of await sample(stand)) {
      series.set(name, [...(series.get(name) ?? []), bytes]);
    }
  }

  const ended = services.history.length - services.running().length;
  const rate = (sent / (60 * minutes)).toFixed(0);
  console.log(`${minutes} minutes at ${rate} simulated quotes/s. Services that ended: ${ended}.`);
  console.log('Median megabytes in each quarter of the run. The first is warm-up.\n');
  printTable(
    ['memory', '1st', '2nd', '3rd', '4th', '2nd to 4th', `within ${100 * MAX_GROWTH}%`],
    [...series].map(([name, samples]) => row(name, samples)),
  );
}

/** The resident memory of each process, and what Redis says that its data takes. */
async function sample({ services, redis }: Stand): Promise<[name: string, bytes: number][]> {
  const processes = services
    .running()
    .flatMap(({ name, process }) =>
      familyOf(process.child.pid).map((pid, index): [string, number] => [
        index === 0 ? name : `${name}'s sandbox ${index}`,
        usageOf(pid).residentBytes,
      ]),
    );
  const used = /used_memory:(\d+)/.exec(await redis.info('memory'))?.[1];
  return [...processes, ['Redis', Number(used)]];
}

function row(name: string, samples: number[]): string[] {
  const quarters = [0, 1, 2, 3].map((quarter) => {
    const [from, to] = [quarter, quarter + 1].map((part) => (part * samples.length) / 4);
    return percentile(samples.slice(from, Math.ceil(to)), 0.5) / 1e6;
  });
  const growth = quarters[3] / quarters[1] - 1;
  const figures = quarters.map((megabytes) => megabytes.toFixed(1));
  return [name, ...figures, `${(100 * growth).toFixed(1)}%`, verdict(growth <= MAX_GROWTH)];
}
