import { expect, it } from 'vitest';
import { relativeValueReport } from '../src/reports/relative-value.ts';

const quote = (strike, fields) => ({
  ...{ strike, right: 'C', bid: 1.5, ask: 1.6, indexBid: 1.1, indexAsk: 1.3, indexPrice: 1.2 },
  ...{ volGap: 0.2, scored: true, signal: 'rich', edge: 0.2, ...fields },
});

it('lists the largest gaps first, and says which product has no comparison and why', () => {
  const quotes = [
    quote(20, { indexPrice: 1.55, signal: 'within', edge: 0 }),
    quote(25, {}),
    quote(30, { edge: 0.4 }),
  ];
  const slice = { expiry: '2026-08-21', t: 0.1, richness: 0.25, richnessError: 0.03, quotes };
  const verdict = { status: 'ok', reasons: [], notes: [] };
  const lines = relativeValueReport({
    'relative-value:SVIX': { ...verdict, symbol: 'SVIX', leverage: -1, slices: [slice] },
    'relative-value:VXZ': { ...verdict, status: 'unavailable', reasons: ['Mid-term.'], slices: [] },
  });
  expect(lines.join('\n')).toMatch(
    /SVIX +-1x +ok +1\/3 +2 +0\n[^]*\+25.0% ±3.0[^]*:30C .*rich by 0.400\n.*:25C .*rich by 0.200\n {2}! VXZ: Mid-term/,
  );
});
