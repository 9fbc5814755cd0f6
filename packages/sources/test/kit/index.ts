// What every source must pass is in ./conformance.ts and ./daemon.ts.
export * from './market.ts';
export * from './run.ts';
export * from './stand-in.ts';
