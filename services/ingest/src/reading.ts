import { parseEventText, type Instant, type ParsedEvent } from '@vixd/market';
import type { BatchReading, EventMessage } from '@vixd/quote-log';

/** Validates each message by itself, so that a bad one costs nothing but its own place. */
export function readMessages(
  messages: readonly EventMessage[],
  now: Instant,
  maxBytes: number,
): BatchReading {
  const reading: BatchReading = { quotes: [], rejections: [] };
  for (let index = 0; index < messages.length; index++) {
    const { quote, rejection } = readMessage(messages[index], now, maxBytes);
    if (quote) reading.quotes.push(quote);
    else reading.rejections.push({ ...rejection, index });
  }
  return reading;
}

function readMessage({ value, loggedAt }: EventMessage, now: Instant, limit: number): ParsedEvent {
  if (value === null) return { rejection: { reason: 'malformed', detail: 'it has no value' } };
  if (value.length > limit) {
    const detail = `${value.length} bytes is over the limit of ${limit}`;
    return { rejection: { reason: 'oversized', detail } };
  }
  try {
    return parseEventText(value.toString(), loggedAt ?? now);
  } catch (error) {
    // Even a bug in validation must not stop the partition at this message for ever.
    return { rejection: { reason: 'malformed', detail: (error as Error).message } };
  }
}
