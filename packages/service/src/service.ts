import { Registry } from 'prom-client';
import { createLogger, type Logger } from './logger.ts';
import type { Settings } from './settings.ts';

/** What a service is handed instead of reaching for globals. */
export interface ServiceContext {
  settings: Settings;
  log: Logger;
  /** Wall time, in milliseconds since the epoch. */
  now: () => number;
  metrics: Registry;
}

export interface RunningService {
  /** Why the service cannot do its job just now. Empty when it is ready. */
  problems(): string[];
  /** Finishes the work in hand and lets go of everything. Stopping twice is safe. */
  stop(): Promise<void>;
}

export function createContext(settings: Settings): ServiceContext {
  const now = Date.now;
  const log = createLogger({ level: settings.logLevel, format: settings.logFormat, now });
  return { settings, log, now, metrics: new Registry() };
}

/** The same context, with the service's name on each log line. */
export function contextFor<Context extends ServiceContext>(
  service: string,
  context: Context,
): Context {
  return { ...context, log: context.log.child({ service }) };
}
