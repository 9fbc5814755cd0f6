export { startSources, type RunningSources, type SourcesContext } from './base/sources.ts';
export { gatewaySettings as ibkrSettings, type GatewaySettings } from './ibkr/gateway.ts';
export { IbkrPositions } from './ibkr/positions.ts';
export { SOURCES } from './registry.ts';
export { configureSource, sourceVariables, type ConfiguredSource } from './settings.ts';
export type { Source } from './source.ts';
