import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { spreadsheetLines } from '@vixd/formats';
import { InputError } from '@vixd/market';
import { tableNamed, type RecordTable, type TabledRecord } from '@vixd/records';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';

/** The thread's other work gets a turn after so many. */
const LINES_A_TURN = 250;

export const formatParameters = z.object({
  format: z.enum(['json', 'csv'], 'format is json or csv.').optional(),
  table: z.string('table is given twice.').max(200).optional(),
});

/** Undefined if JSON is wanted. */
export function tableWanted(
  name: string,
  { format, table }: z.infer<typeof formatParameters>,
): RecordTable | undefined {
  if (format === 'csv') return tableNamed(name, table);
  if (table !== undefined) throw new InputError('table needs format=csv.');
  return undefined;
}

export function csvLines(table: RecordTable, records: [string, TabledRecord][]): Iterable<string> {
  function* rows(): Generator<Record<string, unknown>> {
    for (const [name, record] of records) yield* table.rows(name, record);
  }
  return spreadsheetLines(rows(), table.columns);
}

/** As `vixd-risk-total-positions-20260910T143000Z.csv`, with the newest record's market time. */
export function csvFileName(
  name: string,
  table: string,
  records: [string, TabledRecord][],
): string {
  const newest = Math.max(...records.map(([, { asOf }]) => Date.parse(asOf)));
  const stamp = new Date(newest).toISOString().replace(/[-:]|\.\d+/g, '');
  return `vixd-${`${name}-${table}`.replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 80)}-${stamp}.csv`;
}

export function sendCsv(
  reply: FastifyReply,
  fileName: string,
  content: string | Iterable<string>,
): FastifyReply {
  const plain = fileName.replace(/[^\w.-]/g, '_');
  const encoded = encodeURIComponent(Buffer.from(fileName).toString());
  return reply
    .type('text/csv; charset=utf-8')
    .header('content-disposition', `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`)
    .send(typeof content === 'string' ? content : Readable.from(inTurns(content)));
}

async function* inTurns(lines: Iterable<string>): AsyncGenerator<string> {
  const batch: string[] = [];
  for (const line of lines) {
    if (batch.push(line) < LINES_A_TURN) continue;
    yield batch.splice(0).join('');
    await setImmediate();
  }
  if (batch.length > 0) yield batch.join('');
}
