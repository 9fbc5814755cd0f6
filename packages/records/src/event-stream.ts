import type { Published, RecordName } from './catalog.ts';
import type { Envelope } from './envelope.ts';

/** The data of a `message` event. */
export interface RecordEvent {
  name: RecordName;
  record: Published;
}

/** The data of an `envelope` event: a record's common fields, without its own. */
export interface EnvelopeEvent {
  name: RecordName;
  record: Envelope;
}

/** The data of a `heartbeat` event, which opens each stream and then comes every two seconds. */
export interface Heartbeat {
  /** The gateway's wall time, so that a reader with a wrong clock still gets ages right. */
  time: string;
  redis: 'connected' | 'disconnected';
}
