import type { CalibrationSetup } from '@vixd/calibration';
import type { DeskContext } from '@vixd/desk';
import type { QuoteFollower } from '@vixd/store';
import type { LatestRecords } from '../latest-records.ts';
import type { CalibratorSettings } from '../settings.ts';
import type { Share } from '../share.ts';
import type { Peers } from './peers.ts';

/** What each lane reads from and writes to. */
export interface LaneContext extends DeskContext {
  timing: CalibratorSettings;
  /** From the user's history, oldest first. */
  pastSettlements?: CalibrationSetup['pastSettlements'];
  share: Share;
  /** Only where the underlyings are split between calibrators. */
  peers?: Peers;
  follower: QuoteFollower;
  latest: LatestRecords;
  /** A standby follows the quote store but calculates nothing. */
  isLeading: () => boolean;
  /** Resolves once the fits posted so far are in Redis. */
  published: () => Promise<void>;
}
