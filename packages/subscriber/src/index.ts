export { addressOf, namesSentinels, type RedisAddress } from './address.ts';
export { connect, readInfo, RECONNECTING } from './connection.ts';
export { readNames, readRecords, readValues } from './stored-records.ts';
export { subscribe, type SubscribeOptions, type Subscription } from './subscription.ts';
