import { Gauge, Histogram, type Registry } from 'prom-client';

export interface RiskMetrics {
  cycleSeconds: Histogram<'cycle'>;
  unpriced: Gauge<'book'>;
  activeAlerts: Gauge;
}

export function riskMetrics(registry: Registry): RiskMetrics {
  const registers = [registry];
  return {
    cycleSeconds: new Histogram({
      name: 'vixd_risk_cycle_seconds',
      help: 'Time to revalue every book: sensitivities (fast), or scenarios and value at risk (slow)',
      labelNames: ['cycle'],
      buckets: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30],
      registers,
    }),
    unpriced: new Gauge({
      name: 'vixd_risk_unpriced_positions',
      help: 'Positions that no risk figure includes',
      labelNames: ['book'],
      registers,
    }),
    activeAlerts: new Gauge({
      name: 'vixd_risk_active_alerts',
      help: 'Limits in breach',
      registers,
    }),
  };
}
