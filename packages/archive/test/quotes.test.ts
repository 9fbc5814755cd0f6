import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEvent, QuoteCache } from '@vixd/market';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { applyRetention, Archive, ArchiveWriter, openArchive } from '../src/index.ts';
import { QUOTES } from '../src/tables.ts';
import { at, future, record, scratchFolder } from './made-up.ts';

const all = async (batches) => {
  const found = [];
  for await (const batch of batches) found.push(...batch);
  return found;
};
const curve = (time, level) =>
  ['2026-10-21', '2026-11-18', '2026-12-16'].map((expiry) => future(time, level, expiry));
const settlement = (time, last) => ({
  ...future(time, last),
  kind: 'settlement',
  date: '2026-09-09',
});

describe('archived quotes', () => {
  it('gives back every kind of event, field for field', async () => {
    const option = { kind: 'option', expiry: '2026-10-16', right: 'P', bid: 0.1 + 0.2, ask: 1 / 3 };
    const close = { symbol: 'VX', expiry: '2026-10-21', date: '2026-09-09', last: 18.1234 };
    const events = [
      { kind: 'settlement', ...close },
      { kind: 'nav', symbol: 'VXX', date: '2026-09-09', last: 31.2, sharesOutstanding: 2 ** 40 },
      { kind: 'rate', symbol: 'USD', last: 0 },
      { kind: 'yield', symbol: 'USD', days: 91.5, last: -0.001 },
      { kind: 'withdrawal', of: 'settlement', ...close, undo: true },
      { ...option, symbol: 'SPX', root: 'SPXW', strike: 6512.5, delaySeconds: 900 },
      { ...option, symbol: 'VIX', strike: 20, origin: 'replay' },
      { kind: 'index', symbol: 'VIX', last: 17 },
      { kind: 'etp', symbol: 'VXX' },
    ].map((event) => parseEvent({ ts: '2026-09-10T14:30:00.123Z', ...event }).quote);
    const root = scratchFolder();
    await record(root, ({ writer }) => writer.addQuotes(events));
    expect(await all((await openArchive(root)).quotes.ofDay('2026-09-10'))).toStrictEqual(events);
  });

  it('files the evening under the next trading day, and simulated quotes apart', async () => {
    const root = scratchFolder();
    const simulated = { ...future(at('10 10:00'), 50), origin: 'simulated' };
    const quotes = [future(at('11 17:59'), 18), future(at('13 18:00'), 19), simulated];
    await record(root, ({ writer }) => writer.addQuotes(quotes));
    expect(await (await openArchive(root)).quotes.days()).toEqual(['2026-09-11', '2026-09-14']);
    expect(await (await openArchive(`${root}/simulated`)).quotes.days()).toEqual(['2026-09-10']);
  });

  it('rebuilds the store of any moment, whatever the order of arrival and the restarts', async () => {
    const minute = fc.integer({ min: 0, max: 4 * 24 * 60 }).map((n) => at('08 00:00') + 60_000 * n);
    const quote = fc.tuple(minute, fc.integer({ min: 15, max: 18 }), fc.boolean());
    const runs = fc.array(fc.array(quote, { minLength: 1, maxLength: 12 }), { maxLength: 3 });
    const { fileRows } = QUOTES;
    QUOTES.fileRows = 5;
    const property = fc.asyncProperty(runs, minute, async (drawn, time) => {
      const root = scratchFolder();
      const cache = new QuoteCache();
      for (const run of drawn) {
        await record(root, async ({ writer }) => {
          for (const [when, level, flushes] of run) {
            const index = { kind: 'index', symbol: 'VIX', time: when, last: level };
            const quotes = [...curve(when, level), index];
            writer.addQuotes(quotes);
            if (when <= time) for (const one of quotes) cache.apply(one);
            if (flushes) await writer.flush();
          }
        });
      }
      cache.prune();
      expect(await new Archive(root, 'real').quotes.snapshotAt(time)).toEqual(cache.snapshot());
    });
    await fc.assert(property, { numRuns: 10 }).finally(() => (QUOTES.fileRows = fileRows));
  });

  it('brings back the close that a withdrawn one had displaced, from then on', async () => {
    const root = scratchFolder();
    const wrong = settlement(at('09 16:30'), 81);
    const withdrawal = { ...wrong, kind: 'withdrawal', of: 'settlement', time: at('10 11:00') };
    const events = [
      settlement(at('09 16:15'), 18),
      wrong,
      ...curve(at('10 10:00'), 19),
      withdrawal,
    ];
    await record(root, ({ writer }) => writer.addQuotes(events));
    const { quotes } = await openArchive(root);
    const held = async (time) => (await quotes.snapshotAt(time)).closes.settlements['2026-09-09'];
    expect((await held(at('10 10:59')))['2026-10-21'].last).toBe(81);
    expect((await held(at('10 11:00')))['2026-10-21'].last).toBe(18);
  });

  it('refuses a moment whose file was moved away, and reads the others', async () => {
    const root = scratchFolder();
    for (const hour of [10, 12, 14]) {
      const quotes = [...curve(at(`10 ${hour}:00`), hour), ...curve(at(`10 ${hour}:30`), hour + 1)];
      await record(root, ({ writer }) => writer.addQuotes(quotes));
    }
    rmSync(join(root, 'real/quotes/day=2026-09-10/part-000002.parquet'));
    const { quotes } = await openArchive(root);
    const level = async (time) => (await quotes.snapshotAt(at(time))).futures[0].last;
    await expect(level('10 12:15')).rejects.toThrow(/moved away/);
    expect([await level('10 10:15'), await level('10 13:00')]).toEqual([10, 13]);
  });

  it('keeps the closing quotes of a day that retention has thinned, and refuses its morning', async () => {
    const root = scratchFolder();
    const times = ['09 10:00', '09 15:59', '09 16:45', '10 10:00'];
    const day = times.flatMap((time, index) => curve(at(time), 18 + index));
    await record(root, ({ writer }) => writer.addQuotes(day));
    expect(await applyRetention(root, 'real', { days: 1, spare: [] })).toEqual(['2026-09-09']);
    const { quotes } = await openArchive(root);
    expect(await quotes.days()).toEqual(['2026-09-10']);
    expect(await quotes.closing('2026-09-09')).toEqual(curve(at('09 15:59'), 19));
    expect(await quotes.closing('2026-09-10')).toEqual([]);
    await expect(quotes.storeAt(at('09 12:00'))).rejects.toThrow(/Retention has removed/);
  });
});

describe('the writer', () => {
  const stored = async (root) => all(new Archive(root, 'real').quotes.ofDay('2026-09-10'));

  it('starts again from the offsets of the rows that were stored, and fences the old writer', async () => {
    const root = scratchFolder();
    const killed = await ArchiveWriter.open(root);
    killed.addQuotes([future(at('10 10:00'), 18)]);
    killed.offsets.log = '1';
    await killed.flush();
    killed.addQuotes([future(at('10 10:01'), 19)]);
    killed.offsets.log = '2';

    await record(root, ({ writer }) => {
      expect(writer.offsets).toEqual({ log: '1' });
      writer.addQuotes([future(at('10 10:01'), 19)]);
    });
    await expect(killed.flush()).rejects.toThrow(/taken it over/);
    expect((await stored(root)).map(({ last }) => last)).toEqual([18, 19]);
  });

  it('stores the same rows once when a failed flush is tried again', async () => {
    const root = scratchFolder();
    await record(root, async ({ writer }) => {
      writeFileSync(join(root, 'real'), 'in the way');
      writer.addQuotes([future(at('10 10:00'), 18)]);
      await writer.flush();
      writer.addQuotes([future(at('10 10:01'), 19)]);
      await expect(writer.flush()).rejects.toThrow();
      expect(writer.pending).toBe(1);
      rmSync(join(root, 'real'));
    });
    expect(await stored(root)).toHaveLength(2);
  });

  it('finishes a commit that was cut off before its files were moved', async () => {
    const root = scratchFolder();
    const killed = await ArchiveWriter.open(root);
    killed.addQuotes([future(at('10 10:00'), 18)]);
    await killed.flush();
    const lock = join(root, 'writer', readdirSync(join(root, 'writer'))[0]);
    const { moves } = (await import(join(lock, 'commit.json'), { with: { type: 'json' } })).default;
    for (const [staged, path] of moves) renameSync(join(root, path), join(lock, staged));
    expect(await stored(root)).toEqual([]);
    await record(root, () => undefined);
    expect(await stored(root)).toHaveLength(1);
  });

  it('refuses a folder of other files, a later format, and an archive in use', async () => {
    const [other, later, used] = [scratchFolder(), scratchFolder(), scratchFolder()];
    writeFileSync(join(other, 'notes.txt'), '');
    await expect(ArchiveWriter.open(other)).rejects.toThrow(/holds other files, such as notes.txt/);
    writeFileSync(join(later, 'vixd-archive.json'), '{"version":2}');
    await expect(openArchive(later)).rejects.toThrow(/version 2.*Upgrade vixd/);
    writeFileSync(join(used, 'vixd-archive.json'), '{"version":1}');
    mkdirSync(join(used, 'writer/ab-7@another-host'), { recursive: true });
    await expect(ArchiveWriter.open(used)).rejects.toThrow(/process 7 on another-host/);
  });
});
