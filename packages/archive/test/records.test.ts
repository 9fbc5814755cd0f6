import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openArchive } from '../src/index.ts';
import { Partition, readWhole } from '../src/partition.ts';
import { POSITIONS } from '../src/tables.ts';
import { at, published, record, scratchFolder } from './made-up.ts';

const minutes = (from, count) => Array.from({ length: count }, (_, n) => at(from) + 60_000 * n);
const smiles = (time, fields) =>
  published(time, { slices: [{ expiry: '2026-10-21', atmVol: time % 997 }], ...fields });
const book = (time, positions, fields) =>
  published(time, { book: 'a', books: ['a'], positions, vega: 0, ...fields });

async function recorded(work) {
  const root = scratchFolder();
  await record(root, ({ keeper }) => work(keeper));
  return { root, records: (await openArchive(root)).records };
}

describe('archived records', () => {
  it('keeps the first, the last of each five minutes, each change of status, and the last', async () => {
    const times = minutes('10 10:01', 13);
    const status = (time) => (time >= at('10 10:07') ? 'degraded' : 'ok');
    const { records } = await recorded((keeper) => {
      for (const time of times) keeper.take('smiles:VIX', smiles(time, { status: status(time) }));
    });
    const series = await records.series('smiles:VIX', 'slices.2026-10-21.atmVol');
    const kept = ['10:01', '10:05', '10:07', '10:10', '10:13'].map((time) => at(`10 ${time}`));
    expect(series.map(({ asOf }) => Date.parse(asOf))).toEqual(kept);
    expect(await records.at('smiles:VIX', at('10 10:06'))).toEqual(smiles(at('10 10:05')));
    expect(await records.at('smiles:VIX', at('10 10:00'))).toBeUndefined();
    expect(await records.at('smiles:VXX', at('10 10:06'))).toBeUndefined();
  });

  it('cuts one smile from the surface, and tells SPX from SPXW on one date', async () => {
    const [expiry, time] = ['2026-09-18', at('10 10:00')];
    const slice = (root, hours, atmVol) => {
      const quotes = [{ strike: 6000, modelVol: atmVol }];
      return { expiry, root, t: hours / 8760, forward: 6000, atmVol, quotes };
    };
    const slices = [slice('SPX', 191.5, 0.15), slice('SPXW', 198, 0.16)];
    const { records } = await recorded((keeper) =>
      keeper.take('smiles:SPX', published(time, { slices })),
    );
    const name = `smile:SPXW:${expiry}`;
    expect(await records.at(name, time)).toMatchObject({ status: 'ok', modelVols: [0.16] });
    const path = `slices.SPXW:${expiry}.atmVol`;
    await expect(records.series(name, 'atmVol')).rejects.toThrow(path);
    expect(await records.series('smiles:SPX', path)).toMatchObject([{ value: 0.16 }]);
  });

  it('shows a record as current at its own moment, though it went stale afterwards', async () => {
    const { records } = await recorded((keeper) => {
      for (const time of minutes('10 10:01', 2)) keeper.take('smiles:VIX', smiles(time));
      keeper.take('smiles:VIX', smiles(at('10 10:02'), { status: 'stale' }));
    });
    expect(await records.at('smiles:VIX', at('10 10:02'))).toEqual(smiles(at('10 10:02')));
    expect((await records.at('smiles:VIX', at('10 10:03'))).status).toBe('stale');
  });

  it('dates a change of status by the market, and not by the older figures that it marks', async () => {
    const { records } = await recorded((keeper) => {
      keeper.take('smiles:VIX', smiles(at('10 10:00')));
      keeper.take('curve', published(at('10 10:04'), { index: 18, points: [] }));
      keeper.take('smiles:VIX', smiles(at('10 10:00'), { status: 'stale' }));
    });
    expect((await records.at('smiles:VIX', at('10 10:04'))).status).toBe('ok');
    expect((await records.at('smiles:VIX', at('10 10:05'))).status).toBe('stale');
  });

  it('keeps the first value after a gap, and repeats a stale one on the next day', async () => {
    const { records } = await recorded((keeper) => {
      keeper.take('smiles:VXX', smiles(at('09 16:15'), { status: 'stale' }));
      keeper.take('curve', published(at('10 10:00'), { index: 18, points: [] }));
      for (const time of ['10:00', '11:01', '11:04'])
        keeper.take('smiles:VIX', smiles(at(`10 ${time}`)));
    });
    expect(await records.allAt(at('10 11:02'), ['smiles'])).toEqual({
      'smiles:VIX': smiles(at('10 11:01')),
      'smiles:VXX': smiles(at('09 16:15'), { status: 'stale' }),
    });
  });

  it('never calls a record ok across a time when nothing was recording', async () => {
    const { root, records } = await recorded((keeper) => {
      for (const time of ['10 10:00', '10 11:00']) keeper.take('smiles:VIX', smiles(at(time)));
    });
    await record(root, ({ keeper }) => keeper.take('smiles:VIX', smiles(at('10 15:00'))), 2);
    expect((await records.at('smiles:VIX', at('10 10:40'))).status).toBe('ok');
    expect(await records.at('smiles:VIX', at('10 13:00'))).toMatchObject({
      status: 'stale',
      reasons: [expect.stringContaining('nothing of this record for the 2 hours')],
    });
    expect((await records.at('smiles:VIX', at('13 12:00'))).status).toBe('stale');
  });

  it("keeps every change of a headline figure, and finds each day's close", async () => {
    const curve = (time, index, fields) =>
      published(at(time), { index, points: [{ expiry: '2026-10-21', forward: 19 }], ...fields });
    const { records } = await recorded((keeper) => {
      keeper.take('curve', curve('09 15:59:58', 17));
      keeper.take('curve', curve('09 15:59:59', 18));
      keeper.take('curve', curve('09 15:59:59', 18, { status: 'stale' }));
      keeper.take('curve', curve('09 16:00:01', 20));
      keeper.take('curve', curve('10 11:00:00', null));
    });
    const values = async (options) =>
      (await records.series('curve', 'index', options)).map(({ value }) => value);
    expect(await values()).toEqual([17, 18, 18, 20, null]);
    expect(await values({ every: 'close' })).toEqual([18]);
    expect(await values({ every: 3_600_000, to: at('09 17:00') })).toEqual([18, 20]);
    await expect(values({ limit: 2 })).rejects.toThrow(/over 2 points/);
    expect(await records.closingFigures('2026-09-09')).toEqual({
      curve: { index: 18, 'points.2026-10-21.forward': 19 },
    });
    expect(await records.closingFigures('2026-09-10')).toEqual({});
  });

  it('keeps every change of a position, unknown totals as null, and the closing of a book', async () => {
    const held = (quantity) => [{ symbol: 'VXV26', quantity }];
    const { root, records } = await recorded((keeper) => {
      keeper.take('risk:a', book(at('10 10:01'), held(5), { unknown: ['vega'] }));
      keeper.take('risk:a', book(at('10 10:02'), held(7)));
      keeper.take('risk:a', book(at('10 10:03'), held(7)));
      keeper.remove('risk:a');
    });
    const table = new Partition(root, { market: 'real', table: POSITIONS, day: '2026-09-10' });
    const rows = await readWhole(table.partPath(1));
    expect(rows.map(({ quantity }) => quantity)).toEqual([5, 7, 0]);
    expect((await records.at('risk:a', at('10 10:02'))).positions).toEqual(held(7));
    expect((await records.series('risk:a', 'vega')).map(({ value }) => value)).toEqual([null, 0]);
    expect(await records.allAt(at('10 10:04'))).toEqual({});
  });

  it('carries alerts that do not change into the next day', async () => {
    const alerts = published(at('09 10:00'), { active: [], recent: [] });
    const { records } = await recorded((keeper) => {
      keeper.take('alerts', alerts);
      keeper.take('curve', published(at('10 10:00'), { index: 18, points: [] }));
    });
    expect(await records.at('alerts', at('10 10:01'))).toEqual(alerts);
  });

  it("puts no colon in a file's name, which Hadoop and Windows refuse", async () => {
    const time = at('10 10:00');
    const { root, records } = await recorded((keeper) => {
      keeper.take('slv', published(time, { version: 1 }));
      keeper.take('slv:curve', published(time + 1, { version: 2 }));
    });
    const names = readdirSync(join(root, 'real/records/day=2026-09-10')).sort();
    expect(names).toEqual(['slv-000001.parquet', 'slv_curve-000001.parquet']);
    expect(await records.lastTime()).toBe(time + 1);
    expect(await records.allAt(time + 1)).toMatchObject({
      slv: { version: 1 },
      'slv:curve': { version: 2 },
    });
  });

  it('never calls a record ok across a time when a full disk lost its successors', async () => {
    const { records } = await recorded((keeper) => {
      for (const time of minutes('10 10:01', 2)) keeper.take('smiles:VIX', smiles(time));
      keeper.miss(2);
      keeper.take('smiles:VIX', smiles(at('10 15:00')));
    });
    expect(await records.at('smiles:VIX', at('10 10:02'))).toEqual(smiles(at('10 10:02')));
    expect((await records.at('smiles:VIX', at('10 13:00'))).status).toBe('stale');
    expect(await records.at('smiles:VIX', at('10 15:00'))).toEqual(smiles(at('10 15:00')));
  });
});
