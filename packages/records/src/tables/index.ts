import { InputError } from '@vixd/market';
import {
  FAMILIES,
  familyOf,
  isRecordName,
  type BodyOf,
  type Family,
  type FamilyWithMembers,
} from '../catalog.ts';
import { contextSchema } from '../context.ts';
import { curveSchema } from '../curve.ts';
import { statusSchema, type Envelope, type Status } from '../envelope.ts';
import { relativeValueSchema } from '../relative-value.ts';
import { sourceSchema } from '../source.ts';
import { daemonStatusSchema } from '../status.ts';
import {
  ANALYTICS_TABLES,
  EQUITY_TABLES,
  ETP_TABLES,
  LOCAL_VOL_TABLES,
  SMILES_TABLES,
} from './market-tables.ts';
import { MODELS_TABLES, SLV_CURVE_TABLES, SLV_TABLES } from './model-tables.ts';
import { ALERT_TABLES, RISK_TABLES } from './risk-tables.ts';
import { cellOf, columnsOf, listAt, type Row, type TableDefinition, type Tables } from './table.ts';

export { modelPriceRows } from './model-tables.ts';
export type { TableDefinition, Tables };

type BodyOfFamily<F extends Family> = BodyOf<F extends FamilyWithMembers ? `${F}:` : F>;

/** Every family also has `summary`: one row, of the fields that are in no list. */
const TABLES: { [F in Family]?: Tables<BodyOfFamily<F>> } = {
  curve: { points: listAt(curveSchema, 'points') },
  smiles: SMILES_TABLES,
  smile: {
    strikes: {
      columns: ['expiry', 't', 'forward', 'strike', 'modelVol'],
      rows: ({ expiry, t, forward, strikes, modelVols }) =>
        strikes.map((strike, i) => ({ expiry, t, forward, strike, modelVol: modelVols[i] })),
    },
  },
  'local-vol': LOCAL_VOL_TABLES,
  'relative-value': {
    quotes: listAt(relativeValueSchema, 'slices.quotes'),
    expiries: listAt(relativeValueSchema, 'slices'),
  },
  slv: SLV_TABLES,
  'slv:curve': SLV_CURVE_TABLES,
  etp: ETP_TABLES,
  equity: EQUITY_TABLES,
  analytics: ANALYTICS_TABLES,
  context: { figures: listAt(contextSchema, 'figures') },
  risk: RISK_TABLES,
  alerts: ALERT_TABLES,
  models: MODELS_TABLES,
  source: { groups: listAt(sourceSchema, 'groups'), supplies: listAt(sourceSchema, 'supplies') },
  status: {
    summary: { columns: columnsOf(daemonStatusSchema), rows: (status) => [status] },
    fits: {
      columns: ['fit', 'milliseconds'],
      rows: ({ fitMs }) =>
        Object.entries(fitMs).map(([fit, milliseconds]) => ({ fit, milliseconds })),
    },
    rejected: {
      columns: ['reason', 'events'],
      rows: ({ quotes }) =>
        Object.entries(quotes.rejected).map(([reason, events]) => ({ reason, events })),
    },
  },
};

/** Each row ends with these, so that no figure reaches a spreadsheet without its standing. */
const STANDING = ['record', 'asOf', 'status', 'origin', 'reasons'];

export type TabledRecord = Pick<Envelope, 'asOf' | 'status' | 'origin' | 'reasons'>;

export interface RecordTable {
  name: string;
  columns: readonly string[];
  /** Each is made as it is read. */
  rows: (name: string, record: TabledRecord) => Generator<Row>;
}

/** The main one first. */
export function tableNames(family: Family): string[] {
  return [...new Set([...Object.keys(TABLES[family] ?? {}), 'summary'])];
}

/** A family's name stands for all its records, by default a row each. Undefined for any other name. */
export function tableNamed(name: string, table?: string): RecordTable | undefined {
  if (isRecordName(name)) return recordTable(familyOf(name), table);
  return Object.hasOwn(FAMILIES, name)
    ? recordTable(name as Family, table ?? 'summary')
    : undefined;
}

export function recordTable(family: Family, name = tableNames(family)[0]): RecordTable {
  const names = tableNames(family);
  if (!names.includes(name)) {
    throw new InputError(`${family} has no table "${name}". Its tables are ${names.join(', ')}.`);
  }
  const table = (TABLES[family]?.[name] as TableDefinition<object> | undefined) ?? {
    columns: columnsOf(FAMILIES[family].schema),
    rows: (record) => [record],
  };
  return tableOf(name, table);
}

export function tableOf<Body>(name: string, table: TableDefinition<Body>): RecordTable {
  const own = table.columns.filter((column) => !STANDING.includes(column));
  return {
    name,
    columns: [...own, ...STANDING],
    *rows(recordName, record) {
      for (const row of table.rows(record as Body)) {
        const cells = Object.fromEntries(own.map((column) => [column, cellOf(row, column)]));
        yield { ...cells, record: recordName, ...standingOf(row, record) };
      }
    },
  };
}

/** A row may have a time and a status of its own, but is never better than its record. */
function standingOf(row: Partial<TabledRecord>, record: TabledRecord): Row {
  const rank = (status: Status): number => statusSchema.options.indexOf(status);
  const status = row.status && rank(row.status) > rank(record.status) ? row.status : record.status;
  // A record can have dozens of reasons, and thousands of rows. `summary` has them all.
  const [first, ...rest] = record.reasons;
  const brief = rest.length > 0 ? `${first} (And ${rest.length} more.)` : first;
  return {
    asOf: row.asOf ?? record.asOf,
    status,
    origin: row.origin ?? record.origin,
    reasons: row.reasons?.length ? row.reasons : brief,
  };
}
