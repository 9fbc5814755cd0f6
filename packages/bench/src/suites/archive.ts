import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Archive } from '@vixd/archive';
import { archiverSettings, startArchiver } from '@vixd/archiver';
import { formatEvent, newYorkTime, type Quote } from '@vixd/market';
import { directLink } from '@vixd/quote-log';
import { commonSettings, createContext, readSettings } from '@vixd/service';
import { startRedis } from '@vixd/testing';
import { LAST_DAY, recordDays } from '../archive/recorded-days.ts';
import { play, Tape, USUAL_RATE } from '../load/tape.ts';
import { percentile, printTable } from '../report.ts';

const MINUTES = 6;
const STRETCH_SECONDS = 5;
const [WEEK, YEAR] = [5, 252];
const LOOK_UPS = 21;
const TARGETS = { bytesPerQuote: 10, growth: 1.1, yearOverWeek: 2 };

const verdict = (value: number, most: number): string =>
  `${value.toFixed(2)} (target at most ${most}: ${value <= most ? 'met' : 'MISSED'})`;

/** The archive's size, the archiver's memory, and what a look-up costs as the days add up. */
export async function benchArchive(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'vixd-bench-'));
  try {
    await benchRecording(join(folder, 'recorded'));
    await benchLookUps(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function benchRecording(archive: string): Promise<void> {
  const redis = await startRedis();
  const context = createContext(readSettings(commonSettings, {}, { redisUrl: redis.url }));
  const settings = readSettings(archiverSettings, {}, { archive });
  const archiver = await startArchiver(context, settings, { usesKafka: false });
  const nowhere = { send: () => Promise.resolve(), close: () => Promise.resolve() };
  const { sink } = archiver.tap({ sink: nowhere, source: directLink().source });
  const tape = new Tape();
  const peaks = Array.from({ length: MINUTES }, () => 0);
  let [count, eventBytes] = [0, 0];
  const send = (quotes: Quote[]): Promise<void> => {
    count += quotes.length;
    for (const quote of quotes) eventBytes += formatEvent(quote).length;
    return sink.send(quotes);
  };
  const startedAt = performance.now();
  await send(tape.opening());
  for (let second = 0; second < 60 * MINUTES; second += STRETCH_SECONDS) {
    await play(tape.take(STRETCH_SECONDS * USUAL_RATE), USUAL_RATE, send);
    const minute = Math.floor(second / 60);
    peaks[minute] = Math.max(peaks[minute], process.memoryUsage.rss() / 1e6);
  }
  const rate = (1000 * count) / (performance.now() - startedAt);
  await archiver.stop();
  await redis.stop();

  const { quotes } = new Archive(archive, 'simulated');
  let stored = 0;
  for (const day of await quotes.days()) stored += (await quotes.extentOf(day)).quotes;
  const files = readdirSync(archive, { recursive: true, encoding: 'utf8' });
  const bytes = files
    .filter((name) => name.endsWith('.parquet'))
    .reduce((sum, name) => sum + statSync(join(archive, name)).size, 0);
  const growth = Math.max(...peaks.slice(-2)) / Math.max(...peaks.slice(-4, -2));
  printTable(
    ['Recording the simulated market', 'Result'],
    [
      ['Events sent; market quotes stored', `${count}; ${stored}`],
      ['Events a second', rate.toFixed(0)],
      ['Bytes for each quote, checkpoints included', verdict(bytes / count, TARGETS.bytesPerQuote)],
      ['Bytes for each quote as JSON', (eventBytes / count).toFixed(0)],
      ["Each minute's peak of resident MB", peaks.map((peak) => peak.toFixed(0)).join(' ')],
      ['The last two minutes over the two before', verdict(growth, TARGETS.growth)],
    ],
  );
}

async function benchLookUps(folder: string): Promise<void> {
  const roots = [WEEK, YEAR].map((days) => join(folder, `${days}-days`));
  await recordDays(roots[0], WEEK);
  await recordDays(roots[1], YEAR);
  const [from, to] = [newYorkTime(LAST_DAY, 9), newYorkTime(LAST_DAY, 13, 30)];
  const lookUps: Record<string, (archive: Archive) => Promise<unknown>> = {
    'A record at a time': ({ records }) => records.at('curve', to),
    "A morning's series": async ({ records }) =>
      (await records.series('curve', 'index', { from, to })).at(0),
    'The quote store at a time': ({ quotes }) => quotes.snapshotAt(to),
  };
  const rows = [];
  for (const [title, lookUp] of Object.entries(lookUps)) {
    const times = roots.map((): number[] => []);
    // The two take turns, each with a reader that remembers nothing.
    for (let run = 0; run < LOOK_UPS; run++) {
      for (const [index, root] of roots.entries()) {
        const start = performance.now();
        if (!(await lookUp(new Archive(root, 'simulated')))) throw new Error(`${title}: nothing`);
        times[index].push(performance.now() - start);
      }
    }
    const [week, year] = times.map((own) => percentile(own, 0.5));
    rows.push([
      title,
      week.toFixed(1),
      year.toFixed(1),
      verdict(year / week, TARGETS.yearOverWeek),
    ]);
  }
  printTable(['Look-up', 'In a week, ms', 'In a year, ms', 'Year over week'], rows);
}
