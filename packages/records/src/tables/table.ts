import { z } from 'zod';

export type Row = Record<string, unknown>;

/** One table of a record. A column's name is its field's, with dots where fields are nested. */
export interface TableDefinition<Body> {
  /** Every column that a row can have, so that a spreadsheet's columns never move. */
  columns: readonly string[];
  rows: (record: Body) => readonly object[];
}

/** A family's tables by name. The first is its main one. */
export type Tables<Body> = Record<string, TableDefinition<Body>>;

/** What a row takes from the expiry, or other item, that holds it. */
const INHERITED = ['asOf', 'expiry', 'root', 't', 'forward', 'source'];

/** The items at a path, such as `slices.quotes`. `more` names columns that the schema lacks. */
export function listAt(
  schema: z.ZodType,
  path: string,
  ...more: string[]
): TableDefinition<object> {
  const steps = path.split('.');
  const inherited: string[] = [];
  let item = schema;
  steps.forEach((step, depth) => {
    if (depth > 0) inherited.push(...INHERITED.filter((key) => key in shapeOf(item)));
    const field = bare(shapeOf(item)[step]);
    item = field instanceof z.ZodArray ? (field.element as z.ZodType) : field;
  });
  const rows = (record: object): Row[] =>
    steps.reduce(
      (holders, step, depth) =>
        holders.flatMap((holder) => {
          const keys = depth > 0 ? inherited.filter((key) => key in holder) : [];
          const terms = Object.fromEntries(keys.map((key) => [key, holder[key]]));
          return ([holder[step] ?? []].flat() as Row[]).map((one) => ({ ...terms, ...one }));
        }),
      [record as Row],
    );
  return { columns: [...new Set([...inherited, ...columnsOf(item), ...more])], rows };
}

/** One table from several of the same kind, with a first column that tells them apart. */
export function stacked<Body>(
  column: string,
  parts: Record<string, TableDefinition<Body>>,
): TableDefinition<Body> {
  return {
    columns: [...new Set([column, ...Object.values(parts).flatMap(({ columns }) => columns)])],
    rows: (record) =>
      Object.entries(parts).flatMap(([label, part]) =>
        part.rows(record).map((row) => ({ [column]: label, ...row })),
      ),
  };
}

/** The fields that fit in a cell: single values, and lists of text. */
export function columnsOf(schema: z.ZodType): string[] {
  return Object.entries(shapeOf(schema)).flatMap(([name, wrapped]) => {
    const field = bare(wrapped);
    if (field instanceof z.ZodObject) return columnsOf(field).map((inner) => `${name}.${inner}`);
    const isList = field instanceof z.ZodArray && !(field.element instanceof z.ZodString);
    return isList || field instanceof z.ZodRecord ? [] : name;
  });
}

export function cellOf(row: object, column: string): unknown {
  if (column in row) return (row as Row)[column];
  return column.split('.').reduce<unknown>((value, key) => (value as Row | undefined)?.[key], row);
}

function shapeOf(schema: z.ZodType): Record<string, z.ZodType> {
  return (bare(schema) as z.ZodObject).shape;
}

function bare(schema: z.ZodType): z.ZodType {
  const isWrapped = schema instanceof z.ZodOptional || schema instanceof z.ZodNullable;
  return isWrapped ? bare(schema.unwrap() as z.ZodType) : schema;
}
