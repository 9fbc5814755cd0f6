export { readNames, readRecords, readValues } from './stored-records.ts';
export { subscribe, type SubscribeOptions, type Subscription } from './subscription.ts';
