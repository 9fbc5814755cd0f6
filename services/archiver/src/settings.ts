import { DEFAULT_RECORD_STEP_MS } from '@vixd/archive';
import { kafkaSettings, readingSettings } from '@vixd/quote-log';
import { setting } from '@vixd/service';
import { z } from 'zod';

export const archiverSettings = z.object({
  ...kafkaSettings.shape,
  ...readingSettings.shape,
  /** The archive's folder. */
  archive: z.string().optional(),
  /** The market time between two samples of a large record. */
  archiveRecordSeconds: setting.positive.default(DEFAULT_RECORD_STEP_MS / 1000),
  /** The wall time between two writes. */
  archiveFlushSeconds: setting.positive.default(5),
  /** How many real days keep their quotes and whole records. All of them by default. */
  archiveDays: setting.count.optional(),
  archiveSimulatedDays: setting.count.default(2),
  /** Less free space than this raises an alert. */
  archiveMinFreeMb: setting.positive.optional(),
});
export type ArchiverSettings = z.infer<typeof archiverSettings>;
