import type { RecordTable, TabledRecord } from '@vixd/records';
import { Option } from 'commander';
import type { Result } from './output.ts';

export interface TableFlag {
  table?: string;
}

export function tableOption(description: string): Option {
  return new Option('--table <name>', description).implies({ csv: true }).conflicts('json');
}

/** The same table as the gateway serves. */
export function tableResult(
  table: RecordTable,
  records: [name: string, record: TabledRecord][],
): Pick<Result, 'rows' | 'header'> {
  return {
    header: table.columns,
    rows: () => records.flatMap(([name, record]) => [...table.rows(name, record)]),
  };
}
