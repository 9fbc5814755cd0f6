import { commaList, describeReports, fileHintsSchema, type FileReport } from '@vixd/formats';
import { readHistoryFiles, readSettlements } from '@vixd/formats/files';
import { VX_FUTURE, type Calendar, type Quote, type Settlement } from '@vixd/market';
import { z } from 'zod';
import type { DeskContext } from './desk-context.ts';

export const historySettings = z.object({
  ...fileHintsSchema.pick({ decimal: true, dateOrder: true, encoding: true }).shape,
  /** Files or folders of past days, of any kind, with commas between. */
  history: commaList.optional(),
  /** VX settlement files, a file or a folder. */
  settlements: z.string().optional(),
});
export type HistorySettings = z.infer<typeof historySettings>;

/** The user's past days, oldest first. Whoever uses them leaves out what is after market time. */
export interface DeskHistory {
  quotes: Quote[];
  settlements: Settlement[];
  reports: FileReport[];
}

/** Undefined if the settings name no files. */
export async function readHistory(
  { history = [], settlements, decimal, dateOrder, encoding }: HistorySettings,
  calendar: Calendar,
): Promise<DeskHistory | undefined> {
  if (history.length === 0 && settlements === undefined) return undefined;
  const options = { decimal, dateOrder, encoding, calendar };
  const { quotes, reports } = await readHistoryFiles(history, options);
  const onReport = (report: FileReport): void => void reports.push(report);
  const more = settlements ? await readSettlements(settlements, { ...options, onReport }) : [];
  const all = quotes.concat(more).sort((a, b) => a.time - b.time);
  const isVx = (quote: Quote): quote is Settlement =>
    quote.kind === 'settlement' && quote.symbol === VX_FUTURE.symbol;
  return { quotes: all, settlements: all.filter(isVx), reports };
}

const readings = new WeakMap<Calendar, Map<string, Promise<DeskHistory | undefined>>>();

/** For a service. Those that share a process share one reading, and its warnings are logged once. */
export function loadHistory(
  { calendar, log }: DeskContext,
  settings: HistorySettings,
): Promise<DeskHistory | undefined> {
  const key = JSON.stringify(historySettings.parse(settings));
  const known = readings.get(calendar) ?? new Map<string, Promise<DeskHistory | undefined>>();
  const reading =
    known.get(key) ??
    readHistory(settings, calendar).then((history) => {
      for (const line of describeReports(history?.reports ?? [])) log.warn(line);
      return history;
    });
  readings.set(calendar, known.set(key, reading));
  return reading;
}
