import {
  jointSlicesOf,
  membersOf,
  modelPriceRows,
  type Published,
  type RecordSet,
  type Slice,
} from '@vixd/records';

type Row = Record<string, unknown>;

/** These come last, so that the older columns keep their places. */
const LAST_COLUMNS = ['root', 'volError'];

/** The records as one table: a row for each point of the curve, price, fitted quote and measure. */
export function calibrationRows(records: RecordSet): Row[] {
  const rows = [
    ...curveRows(records),
    ...productRows(records),
    ...quoteRows(records),
    ...comparisonRows(records),
    ...sampledRows(records),
    ...equityRows(records),
    ...measureRows(records),
  ];
  const columns = [...new Set(rows.flatMap(Object.keys))].sort(
    (a, b) => LAST_COLUMNS.indexOf(a) - LAST_COLUMNS.indexOf(b),
  );
  const blank = Object.fromEntries(columns.map((column) => [column, null]));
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
      (fit?.slices ?? []).flatMap((slice) =>
        slice.quotes.map((quote) => ({ ...fit?.head, symbol, ...termsOf(slice), ...quote })),
      ),
    );
  });
}

/** A smile that comes from VXX's surface may have no quotes. */
function sampledRows(records: RecordSet): Row[] {
  return membersOf(records, 'smiles').flatMap(([symbol, smiles]) =>
    smiles.slices.flatMap((slice) =>
      (slice.strikes ?? []).map((strike, i) => ({
        ...heading(`smiles:${symbol}`, smiles),
        ...{ symbol, ...termsOf(slice), strike, modelVol: slice.modelVols?.[i] },
      })),
    ),
  );
}

function equityRows({ equity }: RecordSet): Row[] {
  if (!equity) return [];
  const prices = [
    equity.index && { symbol: 'SPX', marketPrice: equity.index.price },
    ...equity.futures.map(({ expiry, price }) => ({ symbol: 'ES', expiry, marketPrice: price })),
    equity.fund && { symbol: 'SPY', marketPrice: equity.fund.price },
  ];
  return prices.flatMap((price) => (price ? { ...heading('equity', equity), ...price } : []));
}

/** Each expiry's swaps and each event's move, with the status of the smiles behind them. */
function measureRows({ analytics }: RecordSet): Row[] {
  if (!analytics) return [];
  const head = (symbol: string): Row => ({
    ...heading('analytics', analytics),
    ...analytics.fittedApart?.[symbol],
    symbol,
  });
  const swaps = Object.entries(analytics.smiles).flatMap(([symbol, smiles]) =>
    smiles.flatMap((smile) =>
      smile.swaps
        ? { ...head(symbol), ...termsOf(smile), atmVol: smile.atmVol, ...smile.swaps }
        : [],
    ),
  );
  const moves = (analytics.eventMoves ?? []).map(({ name, at, low, high, ...move }) => ({
    ...head(move.symbol),
    ...{ event: name, eventAt: at, ...move, moveLow: low, moveHigh: high },
  }));
  return [...swaps, ...moves];
}

function termsOf(slice: Pick<Slice, 'expiry' | 'root' | 't' | 'forward' | 'source'>): Row {
  const { expiry, root, t, forward, source } = slice;
  return { expiry, t, forward, ...(root && { root }), ...(source && { source }) };
}

function comparisonRows({ models }: RecordSet): Row[] {
  return models
    ? modelPriceRows(models).map((row) => ({ ...heading('models', models), ...row }))
    : [];
}

function heading(record: string, { asOf, status, origin }: Published): Row {
  return { record, asOf, status, origin };
}
