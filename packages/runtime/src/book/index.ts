export * from './follower.ts';
export * from './keys.ts';
export * from './state.ts';
export * from './store.ts';
export * from './writers.ts';
