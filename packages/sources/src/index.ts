export { groupOf } from './base/contracts.ts';
export { DELAY_CHOICES } from './base/delay-gate.ts';
export { isReporting, verdictOnSource } from './base/describe.ts';
export { startSources } from './base/sources.ts';
export { AGE_SHOWS_MS } from './base/supplies.ts';
export { gatewaySettings as ibkrSettings, type GatewaySettings } from './ibkr/gateway.ts';
export { IbkrPositions } from './ibkr/positions.ts';
export { SOURCES } from './registry.ts';
export { configureSource, sourceVariables, type ConfiguredSource } from './settings.ts';
