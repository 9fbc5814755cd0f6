export * from './direct-link.ts';
export * from './kafka/index.ts';
export * from './reading.ts';
export * from './transport.ts';
