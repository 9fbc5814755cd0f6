import { commaList } from '@vixd/formats';
import { readSettings, type Environment } from '@vixd/service';
import { z } from 'zod';
import type { Adapter, Source, Wanted } from './source.ts';
import { wantedOf } from './wanted.ts';

/** A source whose settings have been checked. Nothing is open yet. */
export interface ConfiguredSource {
  name: string;
  adapter: Adapter;
  wanted: Wanted;
  secrets: string[];
}

const tickers = commaList.transform((list) => list.map((name) => name.toUpperCase())).optional();

/** `VIXD_FEED_SYMBOLS` narrows every source, unless one has its own, as in `VIXD_IBKR_SYMBOLS`. */
function narrowing(name: string): z.ZodObject<Record<string, typeof tickers>> {
  return z.object({ feedSymbols: tickers, feedOptions: tickers, [`${name}Symbols`]: tickers });
}

/** Every variable that a source reads. */
export function sourceVariables({ name, settings }: Source): z.ZodObject[] {
  return [settings, narrowing(name)];
}

/** `flags` win over the environment. */
export function configureSource(source: Source, env: Environment, flags = {}): ConfiguredSource {
  const { name, secrets = [] } = source;
  const settings = readSettings(source.settings, env, flags);
  const { feedSymbols, feedOptions, [`${name}Symbols`]: own } = readSettings(narrowing(name), env);
  return {
    name,
    adapter: source.create(settings),
    wanted: wantedOf(own ?? feedSymbols, feedOptions),
    secrets: secrets.map((field) => settings[field]).filter((value) => typeof value === 'string'),
  };
}
