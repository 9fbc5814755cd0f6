export * from './built-file.ts';
export * from './health.ts';
export * from './lane.ts';
export * from './logger.ts';
export * from './priority.ts';
export * from './service.ts';
export * from './settings.ts';
export * from './thread.ts';
