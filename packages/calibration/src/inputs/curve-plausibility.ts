import { listOf, type Instant } from '@vixd/market';
import type { FlaggedInput } from '@vixd/records';
import {
  agreesWithOptions,
  canCoexist,
  hasJumped,
  isPossible,
  isTooWide,
  pointsAtIndex,
} from './bounds.ts';
import { flag, isSame, nameOf } from './flags.ts';
import {
  confirmedAt,
  frontMonths,
  isRecent,
  isUnchecked,
  vouchingOptions,
  type Reading,
} from './readings.ts';

/** Each reading that cannot be right together with some others, and those others. */
type Conflicts = Map<Reading, Reading[]>;

/** The share of a jump that another forward must have made to bear it out. */
const SECONDING_SHARE = 0.25;

/**
 * Finds the readings that no market can have at once, and who is to blame. A move of any size
 * passes if the rest of the curve goes with it. Where the blame is unclear, both sides bear it.
 */
export function implausibleReadings(
  readings: readonly Reading[],
  marketTime: Instant,
): FlaggedInput[] {
  const possible = readings.filter(isPossible);
  const impossible = readings.filter((reading) => !isPossible(reading));
  const flags = impossible.map((reading) => doubt(reading, 'no market has come near that'));
  for (const wide of possible.filter((one) => isTooWide(one) && !vouchingOptions(one))) {
    flags.push(doubt(wide, `its bid and ask are ${(wide.spread * wide.level).toFixed(2)} apart`));
  }
  flags.push(...blame(possible, marketTime));
  flags.push(...strayIndex(readings, flags, marketTime));
  const jumps = possible.filter(hasJumped);
  if (jumps.length === 0) return flags;

  const sound = possible.filter((reading) => !flags.some(isSame(reading)));
  const lonely = jumps.filter((jump) => sound.includes(jump) && !isSeconded(jump, sound));
  return [...flags, ...lonely.map((jump) => doubt(jump, 'nothing else shows such a move'))];
}

/** The index has no close to be compared with, and one future alone leaves it too much room. */
function strayIndex(
  readings: readonly Reading[],
  flags: readonly FlaggedInput[],
  marketTime: Instant,
): FlaggedInput[] {
  const [[index], front] = [readings, frontMonths(readings)];
  if (index?.kind !== 'index' || front.length < 2) return [];
  const isSound = (one: Reading): boolean =>
    isRecent(confirmedAt(one), marketTime) && !flags.some(isSame(one));
  if (![index, ...front].every(isSound) || pointsAtIndex(index, front[0], front[1])) return [];
  const unchecked = front.filter(isUnchecked).map((future) => outOfLine(future, [index]));
  return [doubt(index, 'the first two months point elsewhere'), ...unchecked];
}

/** A jump needs a witness for it, and not only none against it. */
function isSeconded(jump: Reading, sound: readonly Reading[]): boolean {
  const others = [
    ...sound.filter((other) => other !== jump),
    ...(jump.options ? [jump.options] : []),
  ];
  return others.some(({ kind, time, move = 0 }) =>
    kind === 'index' ? isRecent(time, jump.time) : move / (jump.move ?? 1) >= SECONDING_SHARE,
  );
}

function blame(possible: readonly Reading[], marketTime: Instant): FlaggedInput[] {
  const conflicts = conflictsAmong(possible);
  const flags: FlaggedInput[] = [];
  if (conflicts.size === 0) return flags;

  // Recent monthly quotes settle their disputes first. Older ones and weeklies then answer to them.
  const everyone = [...new Set([...possible, ...conflicts.keys()])];
  const isNew = (reading: Reading): boolean => isRecent(confirmedAt(reading), marketTime);
  const [recent, older, ...weeklies] = [false, true].flatMap((isWeekly) => {
    const group = everyone.filter((reading) => reading.isWeekly === isWeekly);
    return [group.filter(isNew), group.filter((reading) => !isNew(reading))];
  });
  const cleared: Reading[] = [];
  for (const peers of [recent, older, ...weeklies]) {
    const disputes = restricted(conflicts, peers);
    const overruled = restricted(conflicts, cleared, peers);
    for (const reading of peers) {
      const [seniors, rivals] = [overruled.get(reading) ?? [], disputes.get(reading) ?? []];
      if (seniors.length > 0 && !isNew(reading)) {
        flags.push(overtaken(reading, seniors));
      } else if (
        seniors.length > 0 ||
        !rivals.every((one) => isMoreSuspect(one, reading, disputes))
      ) {
        flags.push(outOfLine(reading, [...seniors, ...rivals]));
      } else {
        cleared.push(reading);
      }
    }
  }

  // New quotes that contradict more old ones than they have company may be a move's first, or slips.
  const leaders = recent.filter((reading) => cleared.includes(reading));
  for (const [reading, against] of restricted(conflicts, older, cleared.filter(isNew))) {
    const company = leaders.filter((other) => other !== reading && other.expiry !== null);
    if (against.length <= company.length || vouchingOptions(reading)) continue;
    flags.push(outOfLine(reading, against));
  }
  // Weeklies that a move has left behind contradict many months. Two that contradict only one outvote it.
  const picky = restricted(conflicts, leaders, weeklies[0]);
  for (const [reading, all] of restricted(conflicts, weeklies[0], leaders)) {
    const against = all.filter((weekly) => picky.get(weekly)?.length === 1);
    if (against.length > 1 && !vouchingOptions(reading)) flags.push(outOfLine(reading, against));
  }
  return flags;
}

function conflictsAmong(readings: readonly Reading[]): Conflicts {
  const conflicts: Conflicts = new Map();
  const add = (a: Reading, b: Reading): void => {
    conflicts.set(a, [...(conflicts.get(a) ?? []), b]);
    conflicts.set(b, [...(conflicts.get(b) ?? []), a]);
  };
  readings.forEach((near, position) => {
    if (near.options && !agreesWithOptions(near, near.options)) add(near, near.options);
    for (let later = position + 1; later < readings.length; later++) {
      if (!canCoexist(near, readings[later])) add(near, readings[later]);
    }
  });
  return conflicts;
}

/** The conflicts that each of `subjects` has with the `opponents`. */
function restricted(
  conflicts: Conflicts,
  opponents: readonly Reading[],
  subjects = opponents,
): Conflicts {
  const among = (reading: Reading): Reading[] =>
    conflicts.get(reading)?.filter((other) => opponents.includes(other)) ?? [];
  return new Map(subjects.map((reading) => [reading, among(reading)]));
}

/**
 * Whether `one` has at least as many witnesses against it as `other`, of at least as many kinds, and
 * more of either. Numbers alone would let a majority of wrong futures clear each other.
 */
function isMoreSuspect(one: Reading, other: Reading, disputes: Conflicts): boolean {
  const [a, b] = [one, other].map((reading) => {
    const against = disputes.get(reading) ?? [];
    const kinds = new Set(against.map(({ kind }) => kind)).size + Number(hasJumped(reading));
    return { kinds, count: against.length };
  });
  // Of two that have only each other, neither is cleared: the one at its close may be stuck there.
  return (
    a.kinds >= b.kinds && a.count >= b.count && a.count > 1 && a.kinds + a.count > b.kinds + b.count
  );
}

function doubt(reading: Reading, cause: string): FlaggedInput {
  const { kind, level, move } = reading;
  const subject = `${kind === 'options' ? 'the forward of ' : ''}${nameOf(reading)}`;
  const close =
    move === undefined ? '' : `, after a close of ${(level / Math.exp(move)).toFixed(2)}`;
  return flag(
    reading,
    'degraded',
    `${subject} is doubtful at ${level.toFixed(2)}${close}: ${cause}.`,
  );
}

function outOfLine(reading: Reading, against: readonly Reading[]): FlaggedInput {
  return doubt(reading, `it is out of line with ${witnesses(reading, against)}`);
}

function overtaken(reading: Reading, newer: readonly Reading[]): FlaggedInput {
  const last = `the last quote of ${nameOf(reading)}, at ${reading.quotedAt}`;
  return flag(reading, 'stale', `${last}, is now out of line with ${witnesses(reading, newer)}.`);
}

function witnesses({ expiry }: Reading, against: readonly Reading[]): string {
  const isNeighbour = (other: Reading): boolean => other.expiry !== null && other.expiry !== expiry;
  const neighbours = against.filter(isNeighbour);
  const named = neighbours.length > 1 ? against.filter((other) => !isNeighbour(other)) : against;
  return listOf([
    ...named.map((other) => `${nameOf(other)} at ${other.level.toFixed(2)}`),
    ...(neighbours.length > 1 ? [`${neighbours.length} forwards on the curve`] : []),
  ]);
}
