import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { readPositionRows } from '../src/files/index.ts';
import { FILE_LIMITS } from '../src/limits.ts';
import { zipOf } from './zip-writer.ts';

const folder = mkdtempSync(join(tmpdir(), 'vixd-limits-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function read(content: Uint8Array) {
  writeFileSync(join(folder, 'book'), content);
  return (await readPositionRows(join(folder, 'book'))).rows;
}

describe('a workbook', () => {
  const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const text = (at: string, word: string) =>
    `<c r="${at}" t="inlineStr"><is><t>${word}</t></is></c>`;
  const workbook = ({ before = '', more = '' }, options = {}) =>
    zipOf(
      {
        'xl/workbook.xml': `<workbook xmlns:r="${RELATIONS}"><sheets><sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>`,
        'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="a" Type="${RELATIONS}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
        'xl/worksheets/sheet1.xml': `<worksheet>${before}<sheetData><row r="1">${text('A1', 'symbol')}${text('B1', 'quantity')}</row><row r="2">${text('A2', 'VXX')}<c r="B2"><v>5</v></c></row>${more}</sheetData></worksheet>`,
      },
      options,
    );

  it('is read by its cells, whatever extent it declares', async () => {
    const before = '<dimension ref="A1:XFD1048576"/>';
    expect(await read(workbook({ before }))).toMatchObject([{ symbol: 'VXX', quantity: 5 }]);
  });

  it('is refused if one stray cell would make a vast grid of it', async () => {
    const more = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>';
    await expect(read(workbook({ more }))).rejects.toThrow(/20,000,000 cells.*CSV/);
  });

  it.each([true, false])('is refused past 64 MiB (stored: %s)', async (stored) => {
    const more = ' '.repeat(64 * 2 ** 20);
    await expect(read(workbook({ more }, { stored }))).rejects.toThrow(/more than 64 MiB/);
  });
});

describe('a Parquet file', () => {
  const parquet = (rows: number, rowGroupSize: number, note = '') => {
    const columnData = Object.entries({ symbol: 'VXX', quantity: 5, note }).map(([name, cell]) => {
      return { name, data: Array(rows).fill(cell) };
    });
    return new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize }));
  };

  it('is limited by the cells of one row group, and not of all', async () => {
    const { rowGroupCells } = FILE_LIMITS;
    onTestFinished(() => void Object.assign(FILE_LIMITS, { rowGroupCells }));
    Object.assign(FILE_LIMITS, { rowGroupCells: 30 });
    expect(await read(parquet(40, 10))).toHaveLength(40);
    await expect(read(parquet(40, 11))).rejects.toThrow(/row group of more than 30 cells/);
  });

  it('is refused if a few repeated values unpack past the limit', async () => {
    const small = parquet(7000, 7000, 'x'.repeat(10_000));
    expect(small.length).toBeLessThan(100_000);
    await expect(read(small)).rejects.toThrow(/more than 64 MiB/);
  });

  it('is refused if it is cut short', async () => {
    await expect(read(parquet(40, 10).slice(0, 200))).rejects.toThrow(/damaged or unfinished/);
  });
});
