import type { IsoDate } from '@vixd/market';
import type { Published } from '@vixd/records';
import type { Unpriced } from '../market/unpriced.ts';
import type { SpreadPaths } from './calendar-spread.ts';
import type { NotePaths } from './note-barrier.ts';

const NO_PATHS = { reason: 'the joint model does not publish its paths yet' };

/** Leaves products unpriced until the joint model can be simulated from its record. */
export class JointModel {
  constructor(...inputs: unknown[]) {
    void inputs;
  }

  spreadPaths: (...inputs: unknown[]) => (SpreadPaths & { years: number }) | Unpriced = () =>
    NO_PATHS;
  notePaths: (...inputs: unknown[]) => (NotePaths & { years: number }) | Unpriced = () => NO_PATHS;
}

export function jointExpiries(record: Published<'slv'> | undefined): IsoDate[] {
  void record;
  return [];
}
