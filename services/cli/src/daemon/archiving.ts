import { resolve } from 'node:path';
import { createArchive, sortPaths } from '@vixd/archive';
import { startArchiver, type RunningArchiver } from '@vixd/archiver';
import type { ServiceContext } from '@vixd/service';
import type { Lifecycle } from './lifecycle.ts';
import type { Plan } from './plan.ts';

/** A folder that cannot be an archive is refused before any server starts. */
export async function prepareArchive({ archiver: { archive } }: Plan): Promise<void> {
  if (archive !== undefined) await createArchive(archive);
}

/** It starts before the services that it records, and so stops after them. */
export async function startArchiving(
  { archiver, feed, usesKafka }: Plan,
  context: ServiceContext,
  lifecycle: Lifecycle,
): Promise<RunningArchiver | undefined> {
  const { archive } = archiver;
  if (archive === undefined) return undefined;
  const { archives } = await sortPaths(feed?.replay ?? []);
  if ([...archives.values()].some(({ root }) => resolve(root) === resolve(archive))) {
    context.log.warn('The archive is being replayed, so nothing is recorded in it');
    return undefined;
  }
  const options = { usesKafka, isReplay: feed?.replay !== undefined };
  const running = lifecycle.add('archiver', await startArchiver(context, archiver, options));
  lifecycle.mustSave = running;
  return running;
}
