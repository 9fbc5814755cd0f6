import { z } from 'zod';
import { time } from './envelope.ts';

/** The lease of the risk process that posts alerts. */
export const WEBHOOK_ROLE = 'alert-webhook';

const webhookReportSchema = z.object({
  waiting: z.number().int(),
  failure: z.string().optional().describe('Why the last post failed, while alerts wait'),
  notBefore: time.optional().describe("The end of the receiver's Retry-After"),
  givenUp: z
    .object({ count: z.number().int(), at: time, cause: z.string() })
    .optional()
    .describe('The last alert that was given up, and how many were since a day with none'),
});
export type WebhookReport = z.infer<typeof webhookReportSchema>;

export function parseWebhookReport(text: string | null): WebhookReport | undefined {
  try {
    return webhookReportSchema.parse(JSON.parse(text ?? ''));
  } catch {
    return undefined;
  }
}
