export { riskConfigSchema, type RiskConfig } from './config.ts';
