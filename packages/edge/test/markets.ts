import { fitSettingsSchema, SurfaceFitter } from '@vixd/local-vol';
import { optionSpec, snapshotOf, standardCalendar } from '@vixd/market';
import { provenanceOf } from '@vixd/records';
import { quotedExpiries } from '../src/expiries.ts';
import { rankEdges } from '../src/index.ts';

/** One underlying's records, fitted from scratch. */
export function recordsOf(quotes, symbol) {
  const snapshot = snapshotOf(quotes);
  const settings = fitSettingsSchema.parse({});
  const options = { spec: optionSpec(symbol), calendar: standardCalendar, settings, now: () => 0 };
  const { smiles, localVol } = new SurfaceFitter(options).fit(snapshot);
  const envelope = { seq: 1, ...provenanceOf(snapshot) };
  return {
    [`smiles:${symbol}`]: { ...envelope, ...smiles },
    [`local-vol:${symbol}`]: { ...envelope, ...localVol },
  };
}

export function rankingOf(records, order = 'errorBars') {
  return rankEdges(quotedExpiries(records), records, { order, limit: Infinity });
}
