import { jointSlicesOf, membersOf, type Published, type RecordSet } from '@vixd/records';
import { modelsRows } from './models.ts';

type Row = Record<string, unknown>;

/** The records as one table: a row for each point of the curve, each product and each fitted quote. */
export function calibrationRows(records: RecordSet): Row[] {
  const rows = [
    ...curveRows(records),
    ...productRows(records),
    ...quoteRows(records),
    ...comparisonRows(records),
  ];
  const blank = Object.fromEntries(rows.flatMap(Object.keys).map((column) => [column, null]));
  return rows.map((row) => ({ ...blank, ...row }));
}

function curveRows({ curve }: RecordSet): Row[] {
  if (!curve) return [];
  return curve.points.map(({ expiry, t, forward, source, theta }) => ({
    ...heading('curve', curve),
    symbol: 'VX',
    expiry,
    t,
    forward,
    source,
    theta,
  }));
}

function productRows(records: RecordSet): Row[] {
  return Object.entries(records).flatMap(([name, record]) => {
    if (!record || !('fairValue' in record) || record.fairValue === null) return [];
    const { symbol, fairValue, marketPrice, premium } = record;
    return { ...heading(name, record), symbol, fairValue, marketPrice, premium };
  });
}

function quoteRows(records: RecordSet): Row[] {
  return membersOf(records, 'smiles').flatMap(([symbol, smiles]) => {
    const joint = records.slv;
    const fits = [
      { head: heading(`smiles:${symbol}`, smiles), slices: smiles.slices },
      joint && { head: heading('slv', joint), slices: jointSlicesOf(joint, symbol) },
    ];
    return fits.flatMap((fit) =>
      (fit?.slices ?? []).flatMap(({ expiry, t, forward, quotes }) =>
        quotes.map((quote) => ({ ...fit?.head, symbol, expiry, t, forward, ...quote })),
      ),
    );
  });
}

function comparisonRows({ models }: RecordSet): Row[] {
  return models ? modelsRows(models).map((row) => ({ ...heading('models', models), ...row })) : [];
}

function heading(record: string, { asOf, status, origin }: Published): Row {
  return { record, asOf, status, origin };
}
