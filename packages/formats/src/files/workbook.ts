import { InputError } from '@vixd/market';
import { describeSize, FILE_LIMITS } from '../limits.ts';
import { UnusableFile, type Source } from '../source.ts';
import { csvLine } from '../text/csv-line.ts';

const ROWS_PER_CHUNK = 1000;

/** Each sheet of an Excel workbook that has cells, as a table of text. `parts` are its zip's files. */
export async function readSheets(workbook: Source, parts: Source[]): Promise<Source[]> {
  // The library holds it all in memory, and trusts the sizes that the zip declares.
  await refuseIfLarge(workbook.name, parts);
  const chunks = [];
  for await (const chunk of workbook.open()) chunks.push(chunk);
  const { default: readWorkbook } = await import('read-excel-file/node');
  const sheets = await readWorkbook(Buffer.concat(chunks)).catch((cause: unknown) => {
    const advice = 'Save the sheet as CSV.';
    throw new UnusableFile(`${workbook.name} is a workbook that cannot be read. ${advice}`, {
      cause,
    });
  });
  const filled = sheets.filter(({ data }) => data.length > 0);
  if (filled.length === 0) throw new UnusableFile(`${workbook.name} is empty.`);
  return filled.map(({ sheet, data }) => ({
    name: filled.length === 1 ? workbook.name : `${workbook.name}/${sheet}`,
    isSheet: true,
    // eslint-disable-next-line @typescript-eslint/require-await
    async *open() {
      for (let at = 0; at < data.length; at += ROWS_PER_CHUNK) {
        const rows = data.slice(at, at + ROWS_PER_CHUNK);
        yield Buffer.from(rows.map((row) => csvLine(row.map(withWallClock))).join(''));
      }
    },
  }));
}

async function refuseIfLarge(name: string, parts: Source[]): Promise<void> {
  const refusal = (excess: string): InputError =>
    new InputError(
      `${name} ${excess}, which is the limit for a workbook. Save the sheet as CSV, which may be of any size.`,
    );
  const { documentCharacters, workbookCells } = FILE_LIMITS;
  let [size, cells] = [0, 0];
  for (const part of parts) {
    const chunks = [];
    for await (const chunk of part.open()) {
      if ((size += chunk.length) > documentCharacters)
        throw refusal(`unpacks to more than ${describeSize(documentCharacters)}`);
      chunks.push(chunk);
    }
    if ((cells += gridSize(Buffer.concat(chunks).toString('latin1'))) > workbookCells)
      throw refusal(`reaches over more than ${workbookCells.toLocaleString('en-US')} cells`);
  }
}

/** Rows times columns, out to the farthest place that a sheet's XML names. */
function gridSize(xml: string): number {
  let [rows, columns] = [0, 0];
  const places = /<(?:\w+:)?(?:c|row)\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Z]*)(\d+)/g;
  for (const [, letters, row] of xml.matchAll(places)) {
    const column = Array.from(letters).reduce((sum, one) => 26 * sum + parseInt(one, 36) - 9, 0);
    [rows, columns] = [Math.max(rows, Number(row)), Math.max(columns, column, 1)];
  }
  return rows * columns;
}

/** A spreadsheet's times have no zone, and one with no date falls on its day zero, in 1899. */
function withWallClock(value: unknown): unknown {
  if (!(value instanceof Date)) return value;
  if (Number.isNaN(value.getTime())) return 'not a date';
  const text = new Date(1000 * Math.round(value.getTime() / 1000)).toISOString().slice(0, 19);
  return text < '1905' ? text.slice(11) : text.replace('T00:00:00', '');
}
