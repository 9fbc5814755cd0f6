import { z } from 'zod';
import { time } from './envelope.ts';

export const alertSchema = z.object({
  at: time,
  limit: z.string(),
  state: z.enum(['breached', 'cleared']),
  message: z.string(),
});
export type Alert = z.infer<typeof alertSchema>;

export const alertsSchema = z.object({
  active: z.array(alertSchema),
  recent: z.array(alertSchema),
});
export type Alerts = z.infer<typeof alertsSchema>;
