import { modelsSchema, type ComparedEtpQuote, type ComparedQuote, type Models } from '../models.ts';
import type { SlvCurve } from '../slv-curve.ts';
import { slvSchema, type Slv } from '../slv.ts';
import { listAt, stacked, type Row, type TableDefinition, type Tables } from './table.ts';

function parameterRows(parameters: Record<string, number | string>): Row[] {
  return Object.entries(parameters).map(([parameter, value]) => ({ parameter, value }));
}

function ofBothMarkets(path: string): TableDefinition<Slv> {
  return stacked('symbol', {
    VIX: listAt(slvSchema, `VIX.${path}`),
    VXX: listAt(slvSchema, `VXX.${path}`),
  });
}

export const SLV_TABLES: Tables<Slv> = {
  quotes: ofBothMarkets('slices.quotes'),
  expiries: ofBothMarkets('slices'),
  conflicts: listAt(slvSchema, 'conflicts'),
  couplings: listAt(slvSchema, 'couplings'),
  parameters: { columns: ['parameter', 'value'], rows: (slv) => parameterRows(slv.parameters) },
};

export const SLV_CURVE_TABLES: Tables<SlvCurve> = {
  ...(SLV_TABLES as Tables<Omit<Slv, 'model'>>),
  dynamics: {
    columns: ['expiry', 'quoted', 'vol', 'correlationWithFirst', 'correlationWithNext'],
    rows: ({ dynamics, VIX }) =>
      dynamics?.expiries.map((expiry, index) => ({
        expiry,
        quoted: dynamics.quoted[index],
        vol: dynamics.vols[index],
        correlationWithFirst: dynamics.correlations[0][index],
        correlationWithNext:
          dynamics.legCorrelations[VIX.slices.findIndex((slice) => slice.expiry === expiry)],
      })) ?? [],
  },
  correlations: {
    columns: ['expiry', 'otherExpiry', 'correlation'],
    rows: ({ dynamics }) =>
      dynamics?.expiries.flatMap((expiry, row) =>
        dynamics.expiries.map((otherExpiry, column) => {
          return { expiry, otherExpiry, correlation: dynamics.correlations[row][column] };
        }),
      ) ?? [],
  },
};

/** A row for each two-sided option and each model that priced it. */
export function modelPriceRows({ models, VIX, VXX, SPX }: Models): Row[] {
  const slices = [
    ...VIX.slices.map((slice) => ({ head: { symbol: 'VIX' }, ...slice })),
    ...VXX.slices.map((slice) => ({ head: { symbol: 'VXX' }, ...slice })),
    ...(SPX?.slices.map((slice) => ({ head: { symbol: 'SPX', asOf: SPX.asOf }, ...slice })) ?? []),
  ];
  return slices.flatMap(({ head, expiry, t, forward, quotes }) =>
    quotes.flatMap((quote: ComparedQuote & Partial<ComparedEtpQuote>) => {
      const { strike, right, bid, ask, bidVol, askVol, prices, vols, standardErrors, range } =
        quote;
      const option = { ...head, expiry, t, forward, strike, right, bid, ask, bidVol, askVol };
      return models.flatMap(({ name }, index) => {
        if (prices[index] === null) return [];
        const mark = {
          modelName: name,
          model: prices[index],
          modelVol: vols[index],
          standardError: standardErrors?.[index] ?? null,
        };
        return { ...option, ...mark, rangeLow: range?.low ?? null, rangeHigh: range?.high ?? null };
      });
    }),
  );
}

function byModel(
  columns: string[],
  rowsOf: (model: Models['models'][number]) => readonly object[],
): TableDefinition<Models> {
  return {
    columns: ['modelName', ...columns],
    rows: ({ models }) =>
      models.flatMap((model) => rowsOf(model).map((row) => ({ modelName: model.name, ...row }))),
  };
}

export const MODELS_TABLES: Tables<Models> = {
  models: listAt(modelsSchema, 'models'),
  prices: {
    columns: [
      ...['symbol', 'expiry', 't', 'forward', 'strike', 'right', 'bid', 'ask', 'bidVol', 'askVol'],
      ...['modelName', 'model', 'modelVol', 'standardError', 'rangeLow', 'rangeHigh'],
    ],
    rows: modelPriceRows,
  },
  parameters: byModel(['parameter', 'value'], ({ parameters }) => parameterRows(parameters)),
  curves: byModel(['curve', 'expiry', 't', 'value'], ({ curves }) =>
    curves.flatMap(({ name, expiry, points }) =>
      points.map((point) => ({ curve: name, expiry, ...point })),
    ),
  ),
  futures: byModel(['expiry', 'market', 'model'], ({ futures }) => futures),
  'note-vols': byModel(['t', 'atmVol'], ({ noteVols }) => noteVols),
  'variance-gaps': listAt(modelsSchema, 'SPX.gaps'),
  'variance-options': listAt(modelsSchema, 'SPX.varianceOptions.options'),
};
