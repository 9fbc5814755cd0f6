import type { JobName } from '@vixd/store';
import type { CalibratorSettings } from '../settings.ts';
import type { JobPolicy } from './job-lane.ts';

/** The comparison models run at the lowest priority, so a busy machine may hold them up. */
const MODELS_GRACE_MS = 300_000;

export function jobPolicies(timing: CalibratorSettings): Record<JobName, JobPolicy> {
  const intervalMs = 1000 * timing.jointIntervalSeconds;
  return {
    slv: {
      name: 'slv',
      needs: ['smiles:VIX'],
      wants: ['smiles:VXX'],
      intervalMs,
      refreshMs: 1000 * timing.jointRefreshSeconds,
      stillFits: (fit) => fit.jointFits,
      graceMs: 1000 * timing.staleAfterSeconds + intervalMs,
    },
    // It takes nearly twice as long as `slv`.
    'slv-curve': {
      name: 'slv-curve',
      needs: ['smiles:VIX'],
      wants: ['smiles:VXX'],
      intervalMs: 2 * intervalMs,
      refreshMs: 1000 * timing.jointRefreshSeconds,
      stillFits: (fit) => fit.curveFits,
      graceMs: 1000 * timing.staleAfterSeconds + 2 * intervalMs,
    },
    models: {
      name: 'models',
      needs: ['smiles:VIX'],
      wants: [],
      intervalMs: 5 * intervalMs,
      refreshMs: 1000 * timing.modelsIntervalSeconds,
      stillFits: () => true,
      readsLaterFits: true,
      graceMs: MODELS_GRACE_MS,
    },
  };
}
