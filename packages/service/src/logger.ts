import { createRequire } from 'node:module';
import { isatty } from 'node:tty';
import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import type { PinoPretty } from 'pino-pretty';

export type { Logger };

export interface LoggerOptions {
  level: string;
  now: () => number;
  /** `auto`, the default, is text on a terminal and JSON anywhere else. */
  format?: 'auto' | 'json' | 'text';
  /** Standard error by default. */
  output?: DestinationStream;
}

const STANDARD_ERROR = 2;
const WINDOW_MS = 10_000;
const MAX_LINES_PER_MESSAGE = 5;
const MAX_LINES = 200;
const URL_CREDENTIALS = /(:\/\/)[^/\s"]*@/g;
const SECRET_FIELDS = [
  'password',
  'token',
  'redisPassword',
  'redisSentinelPassword',
  'kafkaPassword',
  'authorization',
];

/**
 * Logs at a bounded rate, without secrets. Keep each message constant and put the details in
 * fields: repeats of a message are dropped, and the next line written carries their count.
 */
export function createLogger({ level, now, format = 'auto', output }: LoggerOptions): Logger {
  const isTerminal = output === undefined && isatty(STANDARD_ERROR);
  const stream = output ?? destination({ dest: STANDARD_ERROR, sync: true });
  const isText = format === 'text' || (format === 'auto' && isTerminal);
  const limit = new LineLimit(now);
  return pino(
    {
      level,
      base: undefined,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      // ioredis attaches the failed command to its errors, and AUTH's holds the password.
      redact: [...SECRET_FIELDS.flatMap((field) => [field, `*.${field}`]), '*.command.args'],
      mixin: () => limit.takeDropped(),
      hooks: {
        logMethod(args, write) {
          const message = args.find((arg) => typeof arg === 'string') ?? '';
          if (limit.admits(message)) write.apply(this, args);
        },
        streamWrite: withoutCredentials,
      },
    },
    isText ? asText(stream, isTerminal && !process.env.NO_COLOR) : stream,
  );
}

function asText(stream: DestinationStream, colorize: boolean): DestinationStream {
  // Loaded only here, so that no service or command pays for it at start-up otherwise.
  const { prettyFactory } = createRequire(import.meta.url)('pino-pretty') as typeof PinoPretty;
  const prettify = prettyFactory({
    colorize,
    singleLine: true,
    translateTime: 'SYS:HH:MM:ss',
    ignore: 'service',
    messageFormat: '{if service}{service}: {end}{msg}',
  });
  return { write: (line) => stream.write(prettify(line)) };
}

/** Hides the user and password of any URL in the text. */
export function withoutCredentials(text: string): string {
  return text.replace(URL_CREDENTIALS, '$1***@');
}

class LineLimit {
  readonly #now: () => number;
  readonly #counts = new Map<string, number>();
  #windowEnd = 0;
  #written = 0;
  #dropped = 0;

  constructor(now: () => number) {
    this.#now = now;
  }

  admits(message: string): boolean {
    if (this.#now() >= this.#windowEnd) {
      this.#windowEnd = this.#now() + WINDOW_MS;
      this.#written = 0;
      this.#counts.clear();
    }
    const count = this.#counts.get(message) ?? 0;
    if (count >= MAX_LINES_PER_MESSAGE || this.#written >= MAX_LINES) {
      this.#dropped += 1;
      return false;
    }
    this.#counts.set(message, count + 1);
    this.#written += 1;
    return true;
  }

  takeDropped(): { droppedLines?: number } {
    const droppedLines = this.#dropped;
    this.#dropped = 0;
    return droppedLines > 0 ? { droppedLines } : {};
  }
}
