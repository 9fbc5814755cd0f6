import { EXCHANGE_ZONE, yieldsInForce, type Snapshot } from '@vixd/market';
import { membersOf, type RecordSet } from '@vixd/records';
import { DateTime } from 'luxon';
import { percent } from '../text-table.ts';
import { analyticsReport } from './analytics.ts';
import { contextReport } from './context.ts';
import { etpReport } from './etp.ts';
import { jointReport } from './joint.ts';
import { modelsReport } from './models.ts';
import { relativeValueReport } from './relative-value.ts';
import { curveReport, equityReport } from './surfaces.ts';
import { underlyingReports } from './underlyings.ts';

/** What `vixd calibrate` prints: each record that has something to say, with its reasons. */
export function calibrationReport(records: RecordSet, snapshot: Snapshot): string[] {
  const { curve, equity, analytics, slv, models } = records;
  const vix = records['smiles:VIX'];
  const products = membersOf(records, 'etp')
    .map(([, product]) => product)
    .filter(({ fairValue, marketPrice }) => fairValue !== null || marketPrice !== null || !vix);
  const sections = [
    [title(snapshot)],
    curve && curveReport(curve),
    ...underlyingReports(records),
    relativeValueReport(records),
    equity && equityReport(equity),
    products.length > 0 ? etpReport(products) : undefined,
    analytics && analytics.status !== 'unavailable' ? analyticsReport(analytics) : undefined,
    records.context && contextReport(records.context),
    slv && jointReport(slv),
    models && modelsReport(models),
  ];
  return sections.flatMap((lines) => (lines ? [...lines, ''] : [])).slice(0, -1);
}

function title(snapshot: Snapshot): string {
  const { marketTime, origin, rate, rateSource } = snapshot;
  const time = DateTime.fromMillis(marketTime, { zone: EXCHANGE_ZONE, locale: 'en' });
  const market = origin === 'simulated' ? 'SIMULATED market' : 'Market';
  const source =
    rateSource === 'configured' ? ' (not in the files; from --rate or its default)' : '';
  const yields = yieldsInForce(snapshot).map(({ last }) => percent(last, 2));
  const ends = [...new Set([yields[0], yields.at(-1)])].join(' to ');
  const discounting = yields.length > 0 ? `yield curve ${ends}, bill` : 'flat';
  return `${market} of ${time.toFormat('ccc yyyy-MM-dd HH:mm')} New York, ${discounting} rate ${percent(rate, 2)}${source}`;
}
