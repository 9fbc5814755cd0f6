import {
  analyticsSchema,
  arbitrageLegSchema,
  smileMeasuresSchema,
  type Analytics,
} from '../analytics.ts';
import type { Equity } from '../equity.ts';
import { etpSchema, type Etp } from '../etp.ts';
import { localVolSchema, type LocalVol } from '../local-vol.ts';
import { smilesSchema, type Smiles } from '../smiles.ts';
import { columnsOf, listAt, type Row, type Tables } from './table.ts';

export const SMILES_TABLES: Tables<Smiles> = {
  quotes: listAt(smilesSchema, 'slices.quotes'),
  expiries: listAt(smilesSchema, 'slices'),
  excluded: listAt(smilesSchema, 'slices.excluded'),
  missed: listAt(smilesSchema, 'slices.missed'),
  sampled: {
    columns: ['expiry', 'root', 't', 'forward', 'source', 'strike', 'modelVol'],
    rows: ({ slices }) =>
      slices.flatMap(({ expiry, root, t, forward, source, strikes = [], modelVols }) =>
        strikes.map((strike, i) => {
          return { expiry, root, t, forward, source, strike, modelVol: modelVols?.[i] };
        }),
      ),
  },
};

export const LOCAL_VOL_TABLES: Tables<LocalVol> = {
  surface: {
    columns: ['from', 'to', 'level', 'vol'],
    rows: ({ slabs }) =>
      slabs.flatMap(({ to, levels, vols }, slab) =>
        levels.map((level, i) => ({ from: slab && slabs[slab - 1].to, to, level, vol: vols[i] })),
      ),
  },
  forwards: {
    columns: ['t', 'forward'],
    rows: ({ points, forwards }) => points ?? forwards ?? [],
  },
  yields: listAt(localVolSchema, 'yields'),
};

export const ETP_TABLES: Tables<Etp> = {
  summary: { columns: columnsOf(etpSchema), rows: (product) => [product] },
  holdings: {
    columns: listAt(etpSchema, 'holdings', 'trade.contracts', 'trade.contractsPerMillionShares')
      .columns,
    rows: ({ holdings, rebalance }) =>
      holdings.map((holding) => ({
        ...holding,
        trade: rebalance?.trades.find(({ expiry }) => expiry === holding.expiry),
      })),
  },
  rebalance: listAt(etpSchema, 'rebalance.trades'),
};

export const EQUITY_TABLES: Tables<Equity> = {
  prices: {
    columns: ['symbol', 'expiry', 'price', 'quotedAt'],
    rows: ({ index, futures, fund }) => [
      ...(index ? [{ symbol: 'SPX', ...index }] : []),
      ...futures.map((future) => ({ symbol: 'ES', ...future })),
      ...(fund ? [{ symbol: 'SPY', ...fund }] : []),
    ],
  },
};

/** An underlying that is fitted apart has a time and a status of its own. */
function ofUnderlying<T extends { symbol: string }>({ fittedApart }: Analytics, row: T): T & Row {
  return { ...row, ...fittedApart?.[row.symbol] };
}

function smileRows(record: Analytics): (Analytics['smiles']['VIX'][number] & Row)[] {
  return Object.entries(record.smiles).flatMap(([symbol, smiles]) =>
    smiles.map((smile) => ofUnderlying(record, { symbol, ...smile })),
  );
}

export const ANALYTICS_TABLES: Tables<Analytics> = {
  smiles: { columns: ['symbol', ...columnsOf(smileMeasuresSchema)], rows: smileRows },
  'vvix-terms': listAt(analyticsSchema, 'vvixTerms'),
  'vix-terms': listAt(analyticsSchema, 'vixTerms'),
  'forward-variances': listAt(analyticsSchema, 'forwardVariances'),
  'event-moves': {
    ...listAt(analyticsSchema, 'eventMoves'),
    rows: (record) => (record.eventMoves ?? []).map((move) => ofUnderlying(record, move)),
  },
  arbitrages: {
    columns: [
      'number',
      ...listAt(analyticsSchema, 'arbitrages').columns,
      ...columnsOf(arbitrageLegSchema).map((column) => `leg.${column}`),
    ],
    rows: (record) =>
      record.arbitrages.flatMap((arbitrage, index) =>
        arbitrage.legs.map((leg) => ofUnderlying(record, { number: index + 1, ...arbitrage, leg })),
      ),
  },
  densities: {
    columns: ['symbol', 'expiry', 'root', 'level', 'probabilityPerPoint'],
    rows: (record) =>
      smileRows(record).flatMap(({ density, ...smile }) =>
        (density?.levels ?? []).map((level, i) => {
          return { ...smile, level, probabilityPerPoint: density?.values[i] };
        }),
      ),
  },
};
