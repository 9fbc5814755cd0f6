export { DELAY_CHOICES } from './base/delay-gate.ts';
export { isReporting, verdictOnSource } from './base/describe.ts';
export { startSources } from './base/sources.ts';
export { gatewaySettings as ibkrSettings, type GatewaySettings } from './ibkr/gateway.ts';
export { IbkrPositions } from './ibkr/positions.ts';
export { SOURCES } from './registry.ts';
export { configureSource, sourceVariables, type ConfiguredSource } from './settings.ts';
