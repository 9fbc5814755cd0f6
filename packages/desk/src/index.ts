export * from './desk-config.ts';
export * from './desk-context.ts';
export * from './desk-history.ts';
export { positionOptions } from './position-options.ts';
