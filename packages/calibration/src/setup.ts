import type { AnalyticsSettings } from '@vixd/analytics';
import type { EtpConfig } from '@vixd/etp';
import type { FitSettings } from '@vixd/local-vol';
import type { Calendar, Settlement } from '@vixd/market';
import type { JointSettings } from '@vixd/slv';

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
  pastSettlements?: readonly Settlement[];
  /** A clock in milliseconds, for each record's `fitMs`. */
  now: () => number;
}
