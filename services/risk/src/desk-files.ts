import type { DeskContext } from '@vixd/desk';
import { describeReports, type FileReport, type ReadOptions } from '@vixd/formats';
import { readPositionRows, readSettlements } from '@vixd/formats/files';
import { historyOf, inFileOrder, type History, type PositionRows } from '@vixd/portfolio';
import type { RiskSettings } from './settings.ts';

/** Reads the desk's files with the settings' hints, and logs whatever was skipped or assumed. */
export class DeskFiles {
  readonly #context: DeskContext;
  readonly #options: ReadOptions;

  constructor(context: DeskContext, { decimal, dateOrder, encoding }: RiskSettings) {
    this.#context = context;
    this.#options = { decimal, dateOrder, encoding, calendar: context.calendar };
  }

  async positions(path: string): Promise<PositionRows> {
    const { rows, rejected, report } = await readPositionRows(path, this.#options);
    this.#context.log.info({ file: path, rows: rows.length }, 'Read the positions');
    this.#log([report]);
    return inFileOrder(rows, rejected);
  }

  async history(path: string): Promise<History> {
    const reports: FileReport[] = [];
    const onReport = (report: FileReport): void => void reports.push(report);
    const settlements = await readSettlements(path, { ...this.#options, onReport });
    this.#log(reports);
    return historyOf(settlements, this.#context.calendar);
  }

  #log(reports: FileReport[]): void {
    for (const line of describeReports(reports)) this.#context.log.warn(line);
  }
}
