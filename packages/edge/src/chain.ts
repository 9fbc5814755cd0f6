import { measureSensitivities, type Instrument, type Valuer } from '@vixd/portfolio';
import type { Assessed, ChainQuote, OptionChain, RecordSet } from '@vixd/records';
import { bookOf, standingOf, type QuotedExpiry } from './expiries.ts';
import { judgeQuotes } from './judge.ts';

/** Every two-sided quote of one expiry, with its edge and the risk of one contract. */
export function chainOf(
  expiry: QuotedExpiry,
  records: RecordSet,
  valuer: Valuer,
): Assessed<OptionChain> {
  const { name, source, spec, slice } = expiry;
  const standing = standingOf(expiry, records);
  const { positions } = bookOf(name, slice.quotes);
  const risks = measureSensitivities(positions, { valuer }).positions;
  const quotes = judgeQuotes(expiry, slice.quotes, standing).map((quote, place): ChainQuote => {
    const { delta, gamma, vega, theta, equityDelta, equityGamma, equityVega } = risks[place];
    const { instrument } = positions[place];
    const own =
      spec.complex === 'equity'
        ? { equityDelta, equityGamma, equityVega }
        : spec.forward === 'carry' && {
            shareDelta: shareDeltaOf(instrument as Instrument, valuer),
          };
    return { ...quote, delta, gamma, vega, theta, ...own };
  });
  return { ...name, ...source, forward: slice.forward, quotes, ...standing };
}

function shareDeltaOf(instrument: Instrument, valuer: Valuer): number | null {
  const risk = valuer.riskOf(instrument);
  return 'reason' in risk ? null : instrument.multiplier * (risk.exposures.at(0)?.delta ?? 0);
}
