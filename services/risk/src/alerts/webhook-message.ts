import { createHash } from 'node:crypto';
import { EXCHANGE_ZONE } from '@vixd/market';
import { limitKey } from '@vixd/portfolio';
import type { Alert } from '@vixd/records';

/** Google Chat refuses any field that it does not know, and Teams shows only cards. */
export const WEBHOOK_FORMATS = ['slack', 'text', 'card'] as const;
export type WebhookFormat = (typeof WEBHOOK_FORMATS)[number];

/** With the rest of the text, this stays under Discord's 2,000. */
const MOST_CHARACTERS = 1600;
const ZERO_WIDTH_SPACE = '\u200B';

const ORIGINS = { live: '', replay: 'REPLAYED market. ', simulated: 'SIMULATED market. ' };
const LOOK_ALIKES: Record<string, string> = { '*': '∗', '~': '∼', '`': 'ˋ', '|': '∣', _: 'ˍ' };
const BRACKETS: Record<WebhookFormat, Record<string, string>> = {
  slack: { '&': '&amp;', '<': '&lt;', '>': '&gt;' },
  text: { '<': '‹', '>': '›' },
  card: { '<': '‹', '>': '›' },
};

/** Two processes can give one `id` to alerts of different limits. This tells them apart. */
export function deliveryId(alert: Alert): string {
  return `${alert.id}-${createHash('sha256').update(limitKey(alert)).digest('hex').slice(0, 8)}`;
}

export function webhookBody(alert: Alert, format: WebhookFormat): object {
  const { state, origin = 'live', asOf, id } = alert;
  const message = asPlainText(alert.message, format);
  const time = asOf ? `Market time ${marketClock(asOf)} New York` : 'No quote has come yet';
  const text = `${ORIGINS[origin]}${state.toUpperCase()}: ${message} ${time}. Alert ${id}.`;
  if (format === 'text') return { text };
  const body = { ...alert, deliveryId: deliveryId(alert), text };
  if (format === 'slack') return body;
  const block = { type: 'RichTextBlock', inlines: [{ type: 'TextRun', text }] };
  const content = { type: 'AdaptiveCard', version: '1.2', body: [block] };
  const card = { contentType: 'application/vnd.microsoft.card.adaptive', content };
  return { ...body, type: 'message', attachments: [card] };
}

/**
 * The services share no way to escape, and Mattermost cannot be told to leave markup alone. So marks
 * become look-alikes, and an invisible space breaks each mention, link and emoji.
 */
function asPlainText(message: string, format: WebhookFormat): string {
  const text = message
    .replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]+/gu, ' ')
    .replace(/[*~`|]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, (mark) => LOOK_ALIKES[mark])
    .replace(/[@#]|\](?=[([])|:(?=[\p{L}/+]|[\w-]+:(?!\d))|\.(?=\p{L})/gu, `$&${ZERO_WIDTH_SPACE}`)
    .replace(/[&<>]/g, (mark) => BRACKETS[format][mark] ?? mark);
  if (text.length <= MOST_CHARACTERS) return text;
  // A long name is cut in the middle, since the figure follows it.
  const half = MOST_CHARACTERS / 2;
  return Buffer.from(`${text.slice(0, half)} … ${text.slice(-half)}`).toString();
}

function marketClock(time: string): string {
  return new Date(time).toLocaleString('sv', { timeZone: EXCHANGE_ZONE });
}
