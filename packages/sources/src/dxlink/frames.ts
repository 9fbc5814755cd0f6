// dxLink's frames, as dxFeed's specification 1.0.2 describes them.
import { z } from 'zod';

/** The server sends a whole subscription's first values in frames far smaller than this. */
export const MAX_FRAME_BYTES = 8 * 2 ** 20;

/** The vendor's own client sends about this much, and a far larger frame can drop the connection. */
export const MAX_SENT_BYTES = 8000;

/** The order of each event type's values in a compact frame. */
export type EventFields = Record<string, readonly string[]>;

export type FeedEvent = Record<string, unknown>;

export interface Subscription {
  type: string;
  symbol: string;
}

export class BadFrame extends Error {
  constructor(fault: string) {
    super(`dxLink sent a frame that ${fault}.`);
  }
}

const frameSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('SETUP'), keepaliveTimeout: z.number().positive().optional() }),
  z.object({ type: z.literal('AUTH_STATE'), state: z.enum(['AUTHORIZED', 'UNAUTHORIZED']) }),
  z.object({ type: z.literal('CHANNEL_OPENED') }),
  z.object({ type: z.literal('CHANNEL_CLOSED') }),
  z.object({ type: z.literal('ERROR'), error: z.string(), message: z.string().default('') }),
  z.object({
    type: z.literal('FEED_CONFIG'),
    eventFields: z.record(z.string(), z.array(z.string()).min(1)).nullish(),
  }),
  z.object({ type: z.literal('FEED_DATA'), data: z.array(z.unknown()) }),
]);
export type Frame = z.infer<typeof frameSchema>;

const TYPES = new Set<unknown>(frameSchema.options.map(({ shape }) => shape.type.value));

/** A frame that needs no action, such as a keepalive or one of a newer protocol, gives nothing. */
export function parseFrame(text: string): Frame | undefined {
  let value: { type?: unknown } | null;
  try {
    value = JSON.parse(text) as typeof value;
  } catch {
    throw new BadFrame('is not JSON');
  }
  if (typeof value?.type !== 'string') throw new BadFrame('has no type');
  if (!TYPES.has(value.type)) return undefined;
  const { data: frame } = frameSchema.safeParse(value);
  if (!frame) throw new BadFrame(`is no valid ${value.type}`);
  return frame;
}

/**
 * The events of a `FEED_DATA` frame, in either format. Values out of step with their fields would
 * become other instruments' prices, so any sign of that refuses the whole frame.
 */
export function decodeEvents(data: unknown[], fields: EventFields): FeedEvent[] {
  if (data.every(isObject)) return data;
  const events: FeedEvent[] = [];
  for (let at = 0; at < data.length; at += 2) {
    const [eventType, values] = [data[at], data[at + 1]];
    if (typeof eventType !== 'string' || !Array.isArray(values)) {
      throw new BadFrame('does not pair event types with values');
    }
    if (!Object.hasOwn(fields, eventType)) continue;
    const names = fields[eventType];
    const misfit = (): BadFrame => new BadFrame(`does not fit the fields of ${eventType}`);
    if (values.length % names.length !== 0) throw misfit();
    for (let start = 0; start < values.length; start += names.length) {
      const event: FeedEvent = { eventType };
      names.forEach((name, index) => (event[name] = values[start + index] as unknown));
      if (event.eventType !== eventType || typeof event.eventSymbol !== 'string') throw misfit();
      events.push(event);
    }
  }
  return events;
}

/** A missing number is sent as the string `NaN` or `Infinity`. */
export function numberOf(value: unknown): number | undefined {
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
}

/** Cuts subscriptions into lists that each fit a frame. */
export function inFrames(subscriptions: Subscription[]): Subscription[][] {
  const envelopeBytes = 100;
  const lists: Subscription[][] = [];
  let size = Infinity;
  for (const subscription of subscriptions) {
    const bytes = Buffer.byteLength(JSON.stringify(subscription)) + 1;
    if (size + bytes > MAX_SENT_BYTES) {
      lists.push([]);
      size = envelopeBytes;
    }
    lists[lists.length - 1].push(subscription);
    size += bytes;
  }
  return lists;
}

function isObject(value: unknown): value is FeedEvent {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
