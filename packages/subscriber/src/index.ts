export { readRecords } from './stored-records.ts';
export { subscribe, type SubscribeOptions, type Subscription } from './subscription.ts';
