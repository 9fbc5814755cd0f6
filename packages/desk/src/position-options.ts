import type { ReadOptions } from '@vixd/formats';
import { Calendar } from '@vixd/market';
import type { DeskConfig } from './desk-config.ts';

/** How this desk's position files are read. Where two pairs name one column, the one given wins. */
export function positionOptions(desk: DeskConfig, given: ReadOptions = {}): ReadOptions {
  return {
    ...given,
    mapping: [...(desk.positions?.mapping ?? []), ...(given.mapping ?? [])],
    products: Object.keys(desk.etp.products),
    calendar: new Calendar(desk.calendar),
  };
}
