import { SurfaceFitter, type FitSettings } from '@vixd/local-vol';
import { snapshotOf, VIX_OPTIONS, VX_FUTURE, type Calendar, type Quote } from '@vixd/market';
import type { RecordSet } from '@vixd/records';
import { marketStateOf, type MarketState } from '../market/market-state.ts';
import type { Parameter } from './joint-variants.ts';

export const MEAN_REVERSION: Parameter = {
  parameter: 'fit.meanReversion',
  flag: '--mean-reversion',
};

/** Half and twice the usual one. */
const MEAN_REVERSIONS = [4, 16];

export interface SurfaceInputs {
  records: RecordSet;
  state: MarketState;
  calendar: Calendar;
  settings: FitSettings;
}

/**
 * The market with its VIX surface fitted again from the published quotes: first at its own mean
 * reversion, for comparison, and then at others. One that fits worse than the first is undefined.
 */
export function surfaceVariants(inputs: SurfaceInputs): (MarketState | undefined)[] {
  const { records, state, calendar, settings } = inputs;
  const { symbol } = VIX_OPTIONS;
  const [smilesName, localVolName] = [`smiles:${symbol}`, `local-vol:${symbol}`] as const;
  const [smiles, localVol] = [records[smilesName], records[localVolName]];
  const snapshot = snapshotOf(quotesOf(records));
  if (!smiles || !localVol?.meanReversion || !snapshot) return [];

  const fits = [localVol.meanReversion, ...MEAN_REVERSIONS].map((meanReversion) => {
    const options = { spec: VIX_OPTIONS, calendar, settings: { ...settings, meanReversion } };
    return new SurfaceFitter({ ...options, now: () => 0 }).fit(snapshot);
  });
  return fits.map((fit) => {
    const refitted: RecordSet = {};
    refitted[smilesName] = { ...smiles, ...fit.smiles };
    refitted[localVolName] = { ...localVol, ...fit.localVol };
    const surface = marketStateOf(refitted)?.surfaces[symbol];
    if (!surface || fit.smiles.reasons.length > fits[0].smiles.reasons.length) return undefined;
    const curve = { ...state.curve, meanReversion: surface.localVol.meanReversion ?? 0 };
    return { ...state, curve, surfaces: { ...state.surfaces, [symbol]: surface } };
  });
}

function quotesOf(records: RecordSet): Quote[] {
  const { symbol } = VIX_OPTIONS;
  const [smiles, localVol] = [records[`smiles:${symbol}`], records[`local-vol:${symbol}`]];
  const last = smiles?.slices.at(-1);
  if (!smiles || !localVol || !last) return [];
  const time = Date.parse(smiles.asOf);
  return [
    { kind: 'rate', symbol: 'USD', time, last: -Math.log(last.discount) / last.t },
    { kind: 'index', symbol, time, last: localVol.spot ?? undefined },
    ...(localVol.points ?? []).map(({ expiry, forward }): Quote => ({
      kind: 'future',
      symbol: VX_FUTURE.symbol,
      time,
      expiry,
      last: forward,
    })),
    ...smiles.slices.flatMap(({ expiry, quotes }) =>
      quotes.map(({ strike, right, bid, ask }): Quote => ({
        kind: 'option',
        symbol,
        time,
        expiry,
        strike,
        right,
        bid,
        ask,
      })),
    ),
  ];
}
