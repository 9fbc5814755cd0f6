export * from './direct-link.ts';
export * from './kafka/index.ts';
export * from './transport.ts';
