import { urlToHttpOptions } from 'node:url';
import { historySettings } from '@vixd/desk';
import { fileHintsSchema } from '@vixd/formats';
import { setting } from '@vixd/service';
import { ibkrSettings } from '@vixd/sources';
import { z } from 'zod';
import { WEBHOOK_FORMATS } from './alerts/webhook-message.ts';

export const riskSettings = z.object({
  ...historySettings.shape,
  ...ibkrSettings.shape,
  mapping: fileHintsSchema.shape.mapping,
  /** Files of positions, with commas between. They add up, and are read again when they change. */
  positions: z.union([z.string(), z.array(z.string())]).optional(),
  /** The books that this process answers for, with commas between. All of them by default. */
  books: z.string().optional(),
  /** Whether to show a made-up book while there are no positions. */
  sampleBook: setting.flag.default(false),
  /** The time from one run of scenarios and value at risk to the next. */
  stressSeconds: setting.positive.default(10),
  /** Where each alert is posted. It is a secret. */
  alertWebhook: z
    .string()
    .refine(isWebAddress, 'must be a URL that starts with https:// or http://')
    .optional(),
  alertWebhookFormat: z.enum(WEBHOOK_FORMATS).default('slack'),
});
export type RiskSettings = z.infer<typeof riskSettings>;

function isWebAddress(text: string): boolean {
  try {
    // This throws on a user or a password that cannot be decoded, as a post would.
    urlToHttpOptions(new URL(text));
    return /^https?:\/\/\S+$/i.test(text);
  } catch {
    return false;
  }
}

export function chosenBooks({ books }: RiskSettings): string[] | undefined {
  const names = (books ?? '').split(',').flatMap((name) => name.trim() || []);
  return names.length === 0 ? undefined : [...new Set(names)].sort();
}
