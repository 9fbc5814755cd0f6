// The library: all that `import ... from 'vixd'` offers. Whatever is added here stays for good.
export { americanPrice, type AmericanOption } from '@vixd/chains';
export {
  blackGreeks,
  blackImpliedVol,
  blackPrice,
  type BlackGreeks,
  type BlackInputs,
  type ImpliedVol,
  type PricedContract,
} from '@vixd/numerics';
export type { Published, RecordName, RecordSet } from '@vixd/records';
export { subscribe, type SubscribeOptions, type Subscription } from '@vixd/subscriber';
export { localVolPricer, type LocalVolPricer } from './local-vol-pricer.ts';
export { yearsToExpiry, type ExpiryTerms } from './years-to-expiry.ts';
