import { kafkaSettings, setting } from '@vixd/runtime';
import type { z } from 'zod';

export const ingestSettings = kafkaSettings.extend({
  maxEventBytes: setting.count.default(16_384),
  maxInstruments: setting.count.default(100_000),
});
export type IngestSettings = z.infer<typeof ingestSettings>;
