import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { commaList, describeReports, fileHintsSchema, type ReadOptions } from '@vixd/formats';
import { readQuoteFiles, sortByTime } from '@vixd/formats/files';
import {
  DAY_MS,
  InputError,
  isMarketQuote,
  MINUTE_MS,
  type Instant,
  type Quote,
} from '@vixd/market';
import { defineSource, type Link, type Source } from '../source.ts';
import { Folder, hasChanged, type Arrival, type Waits } from './folder.ts';

const WAITS: Waits = { pollMs: 500, stillMs: 1000, midLineMs: 10_000 };

/** A file whose newest quote is older than the first is delayed, and than the second a recording. */
const [LIVE_MS, RECORDING_MS] = [2 * MINUTE_MS, 7 * DAY_MS];

/** Cboe's public pages run behind, whatever time the download bears. */
const PUBLIC_PAGES = ['Cboe delayed quotes', 'calls and puts table'];
const PUBLIC_DELAY_MS = 15 * MINUTE_MS;

const ONE_FILE_FLAGS = /--(as-of|spot|underlying|expiry)\b/;

export function watchSource(waits: Waits): Source {
  return defineSource({
    name: 'watch',
    // A time, spot or expiry that was given once would be wrong for the next file.
    settings: fileHintsSchema
      .omit({ asOf: true, spot: true, underlying: true, expiry: true })
      .extend({ watch: commaList.optional() }),
    create({ watch: paths = [], ...hints }) {
      if (paths.length === 0)
        throw new InputError('Name a folder, with --watch DIR or VIXD_WATCH.');
      const folders = new Map(paths.map((path) => [path, new Folder(path, waits)]));

      /** Gives how many files have yet to stop changing. */
      async function readNew(link: Link): Promise<number> {
        let waitingInAll = 0;
        for (const [path, folder] of folders) {
          const { ready, waiting, gone } = await folder.poll().catch(() => {
            throw new Error(`The folder ${path} cannot be read.`);
          });
          for (const name of gone) link.notice(join(path, name));
          for (const file of ready) link.notice(file.path, await sendFile(file, link, hints));
          waitingInAll += waiting;
        }
        return waitingInAll;
      }

      async function follow(link: Link, onLevel: () => void): Promise<never> {
        const patience = performance.now() + waits.midLineMs + waits.stillMs;
        for (;;) {
          if ((await readNew(link)) === 0 || performance.now() > patience) onLevel();
          await sleep(waits.pollMs, undefined, { signal: link.signal });
        }
      }

      return {
        check: () => Promise.all(paths.map(checkFolder)),
        // It counts as open once it has read what was there at the start.
        open: (link) =>
          new Promise((resolve) => {
            follow(link, resolve).catch((error: Error) => link.fail(error));
          }),
      };
    },
  });
}

export const watch = watchSource(WAITS);

async function checkFolder(path: string): Promise<void> {
  await readdir(path).catch(() => {
    throw new InputError(`${path} is not a folder that can be read, so it cannot be watched.`);
  });
}

/** A file is read whole before any of it is sent. Gives what to tell the user. */
async function sendFile(file: Arrival, link: Link, hints: ReadOptions): Promise<string> {
  const now = (): Instant => link.now();
  const read = readQuoteFiles([file.path], { ...hints, calendar: link.calendar, now });
  const sorted = await sortByTime(read.batches).catch((error: Error) => error);
  if (sorted instanceof Error) {
    const limit = ONE_FILE_FLAGS.test(sorted.message)
      ? ' A watched file must itself say what a flag would.'
      : '';
    return `${file.name} was not used. ${sorted.message}${limit}`;
  }
  try {
    if (await hasChanged(file)) return `${file.name} changed as it was read, and is read again.`;
    let newest = -Infinity;
    for await (const quotes of sorted.batches) {
      newest = quotes.findLast(isMarketQuote)?.time ?? newest;
    }
    const isPublic = read.reports.some(({ layout }) => PUBLIC_PAGES.includes(layout));
    const ageMs = Math.max(now() - newest, isPublic ? PUBLIC_DELAY_MS : 0);
    for await (const quotes of sorted.batches) {
      await link.send(quotes.map((quote) => labelled(quote, ageMs)));
    }
    const count = `${sorted.count.toLocaleString('en-US')} quote${sorted.count === 1 ? '' : 's'}`;
    return [`${file.name} gave ${count}.`, ...describeReports(read.reports)].join(' ');
  } finally {
    await sorted.close();
  }
}

function labelled(quote: Quote, ageMs: number): Quote {
  if (!isMarketQuote(quote) || quote.origin || ageMs <= LIVE_MS) return quote;
  if (ageMs > RECORDING_MS) return { ...quote, origin: 'replay' };
  return { ...quote, delaySeconds: Math.max(Math.round(ageMs / 1000), quote.delaySeconds ?? 0) };
}
