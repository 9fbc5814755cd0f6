import { Calendar } from '@vixd/market';
import { Registry } from 'prom-client';
import { loadDeskConfig, type DeskConfig } from './desk-config.ts';
import { createLogger, type Logger } from './logger.ts';
import type { Settings } from './settings.ts';

/** What a service is handed instead of reaching for globals. */
export interface ServiceContext {
  settings: Settings;
  desk: DeskConfig;
  calendar: Calendar;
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

export async function createContext(settings: Settings): Promise<ServiceContext> {
  const now = Date.now;
  const log = createLogger({ level: settings.logLevel, now });
  const note = (text: string): void => log.warn({ text }, 'Note on the configuration file');
  const desk = await loadDeskConfig(settings.config, { encoding: settings.encoding, note });
  return {
    settings,
    desk,
    calendar: new Calendar(desk.calendar),
    log,
    now,
    metrics: new Registry(),
  };
}

/** The same context, with the service's name on each log line. */
export function contextFor(service: string, context: ServiceContext): ServiceContext {
  return { ...context, log: context.log.child({ service }) };
}
