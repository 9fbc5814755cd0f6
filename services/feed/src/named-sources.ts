import { InputError, listOf } from '@vixd/market';
import { variableName, type Environment } from '@vixd/service';
import { configureSource, SOURCES, sourceVariables, type ConfiguredSource } from '@vixd/sources';
import type { z } from 'zod';
import type { FeedSettings } from './settings.ts';

/** Every setting of every source. */
export const sourceSettings: z.ZodObject[] = SOURCES.flatMap(sourceVariables);

/** The sources that the settings name. A folder to watch implies the source that watches it. */
export function sourceNames({ feed = [], watch }: FeedSettings): string[] {
  const named = feed.flatMap((names) => names.split(',')).map((name) => name.trim().toLowerCase());
  return [...new Set([...named, ...(watch ? ['watch'] : [])])].filter(Boolean);
}

/** Checks each named source's settings and files, and opens no connection. */
export async function prepareSources(
  settings: FeedSettings,
  env: Environment,
): Promise<ConfiguredSource[]> {
  const names = sourceNames(settings);
  if (names.length > 0 && settings.replay?.length) {
    throw new InputError(
      `A replay (${variableName('replay')}, --replay or files) cannot run beside ${listOf(names)}. Files for a live feed go in a --watch folder.`,
    );
  }
  const sources = names.map((name) => {
    const source = SOURCES.find((one) => one.name === name);
    if (source) return configureSource(source, env, settings);
    const known = listOf(SOURCES.map((one) => one.name));
    throw new InputError(`There is no source "${name}". The sources are ${known}.`);
  });
  for (const { adapter } of sources) await adapter.check?.();
  return sources;
}
