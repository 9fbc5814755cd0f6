// The library: all that `import ... from 'vixd'` offers. Whatever is added here stays for good.
export type { AmericanOption } from '@vixd/chains';
export type { BlackGreeks, BlackInputs, ImpliedVol, PricedContract } from '@vixd/numerics';
export type { Published, RecordName, RecordSet } from '@vixd/records';
export { subscribe, type SubscribeOptions, type Subscription } from '@vixd/subscriber';
export { localVolPricer, type LocalVolPricer } from './local-vol-pricer.ts';
export { americanPrice, blackGreeks, blackImpliedVol, blackPrice } from './option-prices.ts';
export { yearsToExpiry, type ExpiryTerms } from './years-to-expiry.ts';
