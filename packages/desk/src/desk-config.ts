import { analyticsSettingsSchema } from '@vixd/analytics';
import { etpConfigSchema } from '@vixd/etp';
import { fileHintsSchema } from '@vixd/formats';
import { readConfigFile } from '@vixd/formats/files';
import { fitSettingsSchema } from '@vixd/local-vol';
import { InputError } from '@vixd/market';
import { riskConfigSchema } from '@vixd/portfolio';
import { checkInput, describeFault } from '@vixd/service';
import { jointSettingsSchema } from '@vixd/slv';
import { z } from 'zod';

const date = z.iso.date('must be a date as YYYY-MM-DD');

const eventSchema = z.strictObject({
  name: z.string().trim().min(1).max(80),
  date,
  time: z
    .string()
    .regex(/^([01]?\d|2[0-3]):[0-5]\d$/, 'must be a New York time as HH:MM, such as "14:00"')
    .default('14:00'),
  weight: z.number().min(0).max(50).default(1),
});

const calendarChangesSchema = z.strictObject({
  closures: z.array(date).default([]),
  expiryOverrides: z.record(date, date).default({}),
  closedDayWeight: z.number().min(0).max(1).optional(),
  events: z.array(eventSchema).optional(),
});

export const deskConfigSchema = z.strictObject({
  version: z.literal(1, 'must be 1, the only version of this file so far').default(1),
  calendar: calendarChangesSchema.prefault({}),
  etp: etpConfigSchema.prefault({}),
  fit: fitSettingsSchema.prefault({}),
  joint: jointSettingsSchema.prefault({}),
  analytics: analyticsSettingsSchema.prefault({}),
  risk: riskConfigSchema.prefault({}),
  /** What the columns of position files hold, as `HEADER=FIELD`. A flag or a variable replaces it. */
  positions: z.strictObject(fileHintsSchema.pick({ mapping: true }).shape).optional(),
});

/** The desk's own terms and choices, from the configuration file. Plain data. */
export type DeskConfig = z.infer<typeof deskConfigSchema>;

export interface ConfigReading {
  /** The file's code page, if it is not Unicode. */
  encoding?: string;
  /** Told whatever the reading had to assume. */
  note?: (text: string) => void;
}

/** Reads and checks the configuration file. Without one, everything has its default. */
export async function loadDeskConfig(
  path?: string,
  reading: ConfigReading = {},
): Promise<DeskConfig> {
  const written = path === undefined ? {} : await readConfigFile(path, deskConfigSchema, reading);
  const checked = checkInput(deskConfigSchema, written);
  if (!checked.faults) return checked.value;
  const faults = checked.faults.map((fault) =>
    [path, z.core.toDotPath(fault.path), describeFault(fault)].filter(Boolean).join(': '),
  );
  throw new InputError(faults.join('\n'));
}
