import { kafkaSettings, readingSettings } from '@vixd/quote-log';
import { setting } from '@vixd/service';
import type { z } from 'zod';

export const ingestSettings = kafkaSettings.extend({
  ...readingSettings.shape,
  maxInstruments: setting.count.default(100_000),
});
export type IngestSettings = z.infer<typeof ingestSettings>;
