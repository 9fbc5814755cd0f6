import { Calendar } from '@vixd/market';
import type { ServiceContext } from '@vixd/service';
import { loadDeskConfig, type DeskConfig } from './desk-config.ts';

/** The context of a service that calculates, and so needs the desk's terms and choices. */
export interface DeskContext extends ServiceContext {
  desk: DeskConfig;
  calendar: Calendar;
}

export async function withDesk(context: ServiceContext): Promise<DeskContext> {
  const { config, encoding } = context.settings;
  const note = (text: string): void => context.log.warn({ text }, 'Note on the configuration file');
  const desk = await loadDeskConfig(config, { encoding, note });
  return { ...context, desk, calendar: new Calendar(desk.calendar) };
}
