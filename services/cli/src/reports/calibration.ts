import { EXCHANGE_ZONE, type Snapshot } from '@vixd/market';
import { membersOf, type RecordSet } from '@vixd/records';
import { DateTime } from 'luxon';
import { percent } from '../text-table.ts';
import { analyticsReport } from './analytics.ts';
import { etpReport } from './etp.ts';
import { jointReport } from './joint.ts';
import { modelsReport } from './models.ts';
import { curveReport, smilesReport } from './surfaces.ts';

/** What `vixd calibrate` prints: each record that has something to say, with its reasons. */
export function calibrationReport(records: RecordSet, snapshot: Snapshot): string[] {
  const { curve, analytics, slv, models } = records;
  const vix = records['smiles:VIX'];
  const products = membersOf(records, 'etp')
    .map(([, product]) => product)
    .filter(({ fairValue, marketPrice }) => fairValue !== null || marketPrice !== null || !vix);
  const sections = [
    [title(snapshot)],
    curve && curveReport(curve),
    ...membersOf(records, 'smiles').map(([symbol, smiles]) => smilesReport(symbol, smiles)),
    products.length > 0 ? etpReport(products) : undefined,
    analytics && analytics.status !== 'unavailable' ? analyticsReport(analytics) : undefined,
    slv && jointReport(slv),
    models && modelsReport(models),
  ];
  return sections.flatMap((lines) => (lines ? [...lines, ''] : [])).slice(0, -1);
}

function title({ marketTime, origin, rate, rateSource }: Snapshot): string {
  const time = DateTime.fromMillis(marketTime, { zone: EXCHANGE_ZONE, locale: 'en' });
  const market = origin === 'simulated' ? 'SIMULATED market' : 'Market';
  const source =
    rateSource === 'configured' ? ' (not in the files; from --rate or its default)' : '';
  return `${market} of ${time.toFormat('ccc yyyy-MM-dd HH:mm')} New York, rate ${percent(rate, 2)}${source}`;
}
