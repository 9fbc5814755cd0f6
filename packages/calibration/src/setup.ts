import type { AnalyticsSettings } from '@vixd/analytics';
import type { EtpConfig } from '@vixd/etp';
import type { FitSettings } from '@vixd/local-vol';
import type { Calendar } from '@vixd/market';
import type { JointSettings } from '@vixd/slv';
import type { PastClose } from './past-settlements.ts';

/** The sections of the desk's configuration that a calibration reads. */
export interface CalibrationSettings {
  etp: EtpConfig;
  fit: FitSettings;
  joint: JointSettings;
  analytics: AnalyticsSettings;
}

export interface CalibrationSetup {
  desk: CalibrationSettings;
  calendar: Calendar;
  /** From the user's history, oldest first. */
  pastSettlements?: readonly PastClose[];
  /** A clock in milliseconds, for each record's `fitMs`. */
  now: () => number;
}
