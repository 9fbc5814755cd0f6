export { startRisk } from './risk.ts';
export { riskSettings, type RiskSettings } from './settings.ts';
