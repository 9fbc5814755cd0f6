import { positionOptions, type DeskContext } from '@vixd/desk';
import { describeReports, describeUnusedMapping, type ReadOptions } from '@vixd/formats';
import { readPositionRows } from '@vixd/formats/files';
import { inFileOrder, type PositionRows } from '@vixd/portfolio';
import { BrokerPositions } from './positions/broker-positions.ts';
import type { RiskSettings } from './settings.ts';

/** Reads the desk's files with the settings' hints, and logs whatever was skipped or assumed. */
export class DeskFiles {
  readonly broker: (name: string) => Promise<BrokerPositions>;
  readonly #context: DeskContext;
  readonly #options: ReadOptions;

  constructor(context: DeskContext, settings: RiskSettings) {
    const { decimal, dateOrder, encoding, mapping } = settings;
    this.broker = (name) => BrokerPositions.open(name, settings, context);
    this.#context = context;
    this.#options = positionOptions(context.desk, { decimal, dateOrder, encoding, mapping });
  }

  async positions(path: string): Promise<PositionRows> {
    const { rows, rejected, report } = await readPositionRows(path, this.#options);
    this.#context.log.info({ file: path, rows: rows.length }, 'Read the positions');
    const unused = describeUnusedMapping(this.#options.mapping, [report]);
    for (const line of [...describeReports([report]), ...unused]) this.#context.log.warn(line);
    return inFileOrder(rows, rejected);
  }
}
