import { isReal, isSimulated, parseEventText, type Instant, type ParsedEvent } from '@vixd/market';
import { setting } from '@vixd/service';
import { z } from 'zod';
import type { BatchReading, EventMessage } from './transport.ts';

export const readingSettings = z.object({ maxEventBytes: setting.count.default(16_384) });

export interface Reading extends BatchReading {
  /** The message that best shows when the feed was last alive. A real quote goes before any other. */
  lastAlive?: EventMessage;
}

/** Validates each message by itself, so that a bad one costs nothing but its own place. */
export function readMessages(
  messages: readonly EventMessage[],
  now: Instant,
  maxBytes: number,
): Reading {
  const reading: Reading = { quotes: [], rejections: [] };
  let hasReal = false;
  for (let index = 0; index < messages.length; index++) {
    const { quote, rejection } = readMessage(messages[index], now, maxBytes);
    if (quote) reading.quotes.push(quote);
    else reading.rejections.push({ ...rejection, index });
    if (!quote) continue;
    hasReal ||= isReal(quote);
    if (hasReal ? isReal(quote) : isSimulated(quote)) reading.lastAlive = messages[index];
  }
  return reading;
}

function readMessage(message: EventMessage, now: Instant, limit: number): ParsedEvent {
  const { value, loggedAt, damage } = message;
  if (damage) {
    const detail = `the batch at offsets ${damage.first} to ${damage.last} is lost: ${damage.cause}`;
    return { rejection: { reason: 'damaged', detail } };
  }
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
