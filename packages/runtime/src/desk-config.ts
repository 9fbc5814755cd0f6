import { z } from 'zod';

const date = z.iso.date('must be a date as YYYY-MM-DD');

const deskConfigSchema = z.strictObject({
  calendar: z
    .strictObject({
      closures: z.array(date).default([]),
      expiryOverrides: z.record(date, date).default({}),
    })
    .prefault({}),
});

/** The desk's own terms and choices, from the configuration file. Plain data. */
export type DeskConfig = z.infer<typeof deskConfigSchema>;

export function loadDeskConfig(path?: string): Promise<DeskConfig> {
  void path;
  return Promise.resolve(deskConfigSchema.parse({}));
}
