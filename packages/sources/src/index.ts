export { startSources, type RunningSources, type SourcesContext } from './base/sources.ts';
export { SOURCES } from './registry.ts';
export { configureSource, sourceVariables, type ConfiguredSource } from './settings.ts';
export type { Source } from './source.ts';
