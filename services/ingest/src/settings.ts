import { kafkaSettings } from '@vixd/quote-log';
import { setting } from '@vixd/service';
import type { z } from 'zod';

export const ingestSettings = kafkaSettings.extend({
  maxEventBytes: setting.count.default(16_384),
  maxInstruments: setting.count.default(100_000),
});
export type IngestSettings = z.infer<typeof ingestSettings>;
