export * from './market.ts';
export * from './run.ts';
export * from './stand-in.ts';
