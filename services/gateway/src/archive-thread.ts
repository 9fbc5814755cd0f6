import {
  Archive,
  findArchive,
  marketsIn,
  momentIn,
  recordNamed,
  seriesOptionsOf,
  type Market,
  type SeriesQuestion,
} from '@vixd/archive';
import { InputError, isIsoDate, isoTime } from '@vixd/market';
import type { Published, ThreadAnswer } from '@vixd/records';
import { answerRequests } from '@vixd/service';
import { csvFileName, csvLines, tableWanted } from './csv.ts';

export interface ArchiveQuestion extends SeriesQuestion {
  topic: 'days' | 'day' | 'records' | 'record' | 'series';
  /** A record's name, or a day. */
  subject: string;
  /** The archive's own choice serves when the daemon has none either. */
  market?: Market;
  at?: string;
  names?: string[];
  figure?: string;
  format?: 'json' | 'csv';
  table?: string;
}

const MOST_POINTS = 50_000;
const NO_RECORD = 'The archive has no such record at that time.';

class Absent extends Error {}

answerRequests<string, ArchiveQuestion, ThreadAnswer>((path) => {
  const opened = new Map<Market, Archive>();
  return async (question) => {
    try {
      const found = await findArchive(path);
      if (!found) throw new Absent('The archive has not been started yet.');
      const markets = await marketsIn(found.root);
      const market = question.market ?? found.market ?? markets.at(0) ?? 'real';
      const archive = opened.get(market) ?? new Archive(found.root, market);
      opened.set(market, archive);
      const file = await csvAnswer(archive, question);
      return file ?? { code: 200, body: JSON.stringify(await answer(archive, question, markets)) };
    } catch (error) {
      // Only a damaged file's error has a cause. It is no fault of the request's.
      const isRefusal = error instanceof InputError && error.cause === undefined;
      if (!isRefusal && !(error instanceof Absent)) throw error;
      return { code: isRefusal ? 400 : 404, body: JSON.stringify({ error: error.message }) };
    }
  };
});

async function csvAnswer(
  archive: Archive,
  question: ArchiveQuestion,
): Promise<ThreadAnswer | undefined> {
  const { topic, subject, at, format } = question;
  if (topic !== 'record' && format === 'csv') {
    throw new InputError('format=csv is for one record, at /v1/archive/records/NAME.');
  }
  const table = tableWanted(subject, question);
  if (!table) return undefined;
  const found = await archive.records.allAt(await timeAsked(archive, at), [subject]);
  const records = Object.entries(found).sort(([a], [b]) => (a < b ? -1 : 1)) as [
    string,
    Published,
  ][];
  if (records.length === 0) throw new Absent(NO_RECORD);
  const body = [...csvLines(table, records)].join('');
  return { code: 200, body, fileName: csvFileName(subject, table.name, records) };
}

function timeAsked(archive: Archive, at: string | undefined): Promise<number> {
  if (!at) throw new InputError('at is the market time, such as 2026-09-10T14:30:00Z.');
  return momentIn(archive, at, 'at');
}

async function answer(
  archive: Archive,
  question: ArchiveQuestion,
  markets: Market[],
): Promise<object> {
  const { topic, subject, at, names, figure } = question;
  const { market, quotes, records } = archive;
  if (topic === 'days') return { market, markets, days: await records.days() };
  if (topic === 'day') {
    const extent = isIsoDate(subject) ? await quotes.extentOf(subject) : undefined;
    if (!extent?.quotes) throw new Absent('The archive has no quotes of that day.');
    return { market, ...extent, from: isoTime(extent.from), to: isoTime(extent.to) };
  }
  if (topic === 'series') {
    if (!figure) throw new InputError('figure names a number in the record, such as index.');
    const options = { ...(await seriesOptionsOf(archive, question)), limit: MOST_POINTS };
    const name = recordNamed(subject);
    return { name, figure, market, points: await records.series(name, figure, options) };
  }
  const time = await timeAsked(archive, at);
  if (topic === 'records') return records.allAt(time, names);
  const record = await records.at(recordNamed(subject), time);
  if (!record) throw new Absent(NO_RECORD);
  return record;
}
