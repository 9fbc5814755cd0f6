import { createHash } from 'node:crypto';
import type { ServiceContext } from '@vixd/service';
import { Script } from '@vixd/store';
import type { Redis } from 'ioredis';
import { POSITION_KEYS, READ_POSITIONS } from '../revisions.ts';
import { reconcile, sightingSchema, type Sighting } from './sighting.ts';

const READ = new Script<[digest: string, evictions: string, fields: string[], seen: string[]]>(`
${READ_POSITIONS}
return { digest, evictions, fields, seen }`);

/**
 * Stores a book's sighting and repairs its text, unless another writer got there first.
 * ARGV: the book, then the found and the wanted sighting, then the found and the wanted text.
 * Each value follows a `=`, and an absent one is empty.
 */
const WRITE = new Script<number>(`
local function holds(key, value)
  local found = redis.call('HGET', key, ARGV[1])
  return (found and '=' .. found or '') == value
end
local function put(key, value)
  if value == '' then return redis.call('HDEL', key, ARGV[1]) end
  return redis.call('HSET', key, ARGV[1], string.sub(value, 2))
end
if not holds(KEYS[2], ARGV[2]) then return 0 end
if ARGV[4] ~= ARGV[5] then
  if not holds(KEYS[1], ARGV[4]) then return 0 end
  put(KEYS[1], ARGV[5])
end
put(KEYS[2], ARGV[3])
return 1`);

/** How many of each book's earlier texts can be recognised. */
const SUPERSEDED_KEPT = 100;

/** A write that lost a race is settled by reading again. */
const ATTEMPTS = 3;

/** The texts in the desk's hash, kept here as well so that what Redis loses can be put back. */
export class PostedBooks {
  readonly sightings = new Map<string, Sighting>();
  readonly #context: Pick<ServiceContext, 'log' | 'now'>;
  readonly #superseded = new Map<string, string[]>();
  #digest: string | undefined;
  #evictions: number | undefined;

  constructor(context: Pick<ServiceContext, 'log' | 'now'>) {
    this.#context = context;
  }

  async sync(redis: Redis, storedDigest: string): Promise<void> {
    if (storedDigest === this.#digest) return;
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) if (await this.#level(redis)) return;
  }

  /** Whether every book is now the same here and in Redis. */
  async #level(redis: Redis): Promise<boolean> {
    const [digest, evictions, fields, seenFields] = await READ.run(redis, POSITION_KEYS, []);
    const [texts, seen] = [hashOf(fields), hashOf(seenFields)];
    let [isLevel, hasWritten] = [true, false];
    for (const book of new Set([...texts.keys(), ...seen.keys(), ...this.sightings.keys()])) {
      const [text, stored] = [texts.get(book) ?? null, parseSighting(seen.get(book))];
      const wanted = reconcile({
        text,
        stored,
        remembered: this.sightings.get(book),
        isSuperseded: this.#superseded.get(book)?.includes(digestOf(text)) ?? false,
        isEmptied: seen.size === 0,
        evictions: Number(evictions),
        lastEvictions: this.#evictions,
        now: this.#context.now(),
      });
      if (wanted !== stored) {
        const values = [seen.get(book) ?? null, JSON.stringify(wanted), text, wanted.text];
        const args = values.map((value) => (value === null ? '' : `=${value}`));
        hasWritten = true;
        if (!(await WRITE.run(redis, POSITION_KEYS, [book, ...args]))) {
          isLevel = false;
          continue;
        }
      }
      if (wanted.text !== text) {
        this.#context.log.warn({ book, caveat: wanted.caveat }, 'Repaired a posted book in Redis');
      }
      this.#remember(book, wanted);
    }
    // After a write, the digest that was read is the very one that a rollback would bring back.
    this.#digest = hasWritten ? undefined : digest;
    if (isLevel) this.#evictions = Number(evictions);
    return isLevel;
  }

  #remember(book: string, sighting: Sighting): void {
    const last = this.sightings.get(book);
    this.sightings.set(book, sighting);
    if (!last || last.text === sighting.text) return;
    const superseded = [...(this.#superseded.get(book) ?? []), digestOf(last.text)];
    this.#superseded.set(book, superseded.slice(-SUPERSEDED_KEPT));
  }
}

function hashOf(fields: string[]): Map<string, string> {
  const hash = new Map<string, string>();
  for (let field = 0; field < fields.length; field += 2) hash.set(fields[field], fields[field + 1]);
  return hash;
}

function digestOf(text: string | null): string {
  return text === null ? '' : createHash('sha1').update(text).digest('base64');
}

function parseSighting(json: string | undefined): Sighting | undefined {
  try {
    return sightingSchema.parse(JSON.parse(json ?? ''));
  } catch {
    return undefined;
  }
}
