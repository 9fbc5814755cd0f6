import type { BookFollower, ServiceContext } from '@vixd/runtime';
import type { Board } from '../board.ts';
import type { CalibratorSettings } from '../settings.ts';

/** What each lane reads from and writes to. */
export interface LaneContext extends ServiceContext {
  timing: CalibratorSettings;
  follower: BookFollower;
  board: Board;
  /** A standby follows the book but calculates nothing. */
  isLeading: () => boolean;
  /** Resolves once the fits posted so far are in Redis. */
  published: () => Promise<void>;
}
