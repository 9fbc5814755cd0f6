import { statfs } from 'node:fs/promises';
import type { LimitUse } from '@vixd/records';

const MEGABYTE = 1e6;
/** Unless a setting says otherwise, a disk is nearly full below the smaller of these. */
const [LOW_MEGABYTES, LOW_SHARE] = [1000, 0.05];
const LONGEST_UNWRITTEN_SECONDS = 60;

export interface WriteFault {
  error: NodeJS.ErrnoException;
  /** How long writes have been failing. */
  seconds: number;
}

export function isDiskFull({ code }: NodeJS.ErrnoException): boolean {
  return code === 'ENOSPC' || code === 'EDQUOT';
}

/** How the archive's disk stands, as limits that the risk service raises and clears alerts on. */
export async function diskLimits(
  root: string,
  minFreeMb: number | undefined,
  fault: WriteFault | undefined,
): Promise<{ freeBytes: number | undefined; limits: LimitUse[] }> {
  const disk = await statfs(root).catch(() => undefined);
  const freeBytes = disk && disk.bavail * disk.bsize;
  const size = (disk ? disk.blocks * disk.bsize : Infinity) / MEGABYTE;
  const min = minFreeMb ?? Math.ceil(Math.min(LOW_MEGABYTES, LOW_SHARE * size));
  const isFull = fault !== undefined && isDiskFull(fault.error);
  const free = isFull ? 0 : freeBytes === undefined ? null : Math.floor(freeBytes / MEGABYTE);
  const [subject, seconds, max] = ['archive', fault?.seconds ?? 0, LONGEST_UNWRITTEN_SECONDS];
  const space = { limit: 'full disk', figure: 'diskFreeInMegabytes', value: free, min, max: null };
  const writes = { limit: 'failing writes', figure: 'failureInSeconds', value: seconds, min: null };
  const limits = [
    { subject, ...space, breached: free !== null && free < min },
    { subject, ...writes, max, breached: !isFull && seconds > max },
  ];
  return { freeBytes, limits };
}
