import type { Trial } from './trial.ts';

export interface Fault {
  /** Completes "The daemon recovers from ...". */
  name: string;
  /** It is part of `npm test`. */
  isQuick?: boolean;
  /** Causes the fault, checks what readers see meanwhile, and takes the cause away again. */
  inject(trial: Trial): Promise<void>;
}
