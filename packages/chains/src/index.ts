export {
  americanPrice,
  earlyExerciseCurve,
  earlyExercisePremium,
  type AmericanOption,
} from './american/premium.ts';
export { buildChains, spotPrice, type Chain, type Chains, type SkippedExpiry } from './chains.ts';
export { forwardCurve, type Forward } from './forward-curve.ts';
export { haveSameTerms } from './held-chain.ts';
export { listExpiries, pairsOf, quotesOf, type ListedExpiry } from './listed-expiry.ts';
export type { ParityForward } from './parity.ts';
export type { PriceBand } from './price-band.ts';
export { BELOW_INTRINSIC, exclusionOf, type Exclusion } from './static-arbitrage.ts';
