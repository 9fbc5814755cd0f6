export * from './deployment.ts';
export * from './kafka-broker.ts';
export * from './prerequisites.ts';
export * from './processes.ts';
export * from './redis-failover.ts';
export * from './redis-server.ts';
export * from './transactions.ts';
export * from './waiting.ts';
