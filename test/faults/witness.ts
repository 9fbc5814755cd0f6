import { isoTime } from '@vixd/market';
import { KEY_PREFIX, isRecordName, leaseRole, type Published } from '@vixd/records';
import type { Curve, RecordName, Smiles } from '@vixd/records';
import { subscribe, type Subscription } from '@vixd/subscriber';
import { Redis } from 'ioredis';
import type { Truth } from './truth.ts';

/** The records that follow every quote. The jobs' results may rightly be older than the market. */
export const PROMPT_RECORDS = [
  'curve',
  'etp:VXX',
  'smiles:VIX',
  'smiles:VXX',
  'local-vol:VIX',
  'local-vol:VXX',
  'analytics',
] as const;

/** The daemon lets an event wait two seconds before it calls itself behind. */
const ALLOWED_AGE_MS = 3000;

/** Room for the spreads, and for the drift of a quote that is within its allowed age. */
const ALLOWED_ERROR = 0.03;

export function isTrusted(record: Published | undefined): record is Published {
  return record?.status === 'ok' || record?.status === 'degraded';
}

/**
 * Watches all that the daemon publishes, through a plain Redis subscription and through the typed
 * subscriber, and writes down every breach of what readers are promised.
 */
export class Witness {
  readonly breaches: string[] = [];
  readonly reader: Subscription;
  readonly #marketTime: () => number;
  readonly #truth: Truth | undefined;
  readonly #channel: Redis;
  readonly #last = new Map<string, Published>();
  /** For each stale record, the market time that it must reach before it is trusted again. */
  readonly #floors = new Map<string, number>();
  readonly #terms = new Map<string, string[]>();
  #wholeSizes: Map<string, number> | undefined;

  constructor(url: string, marketTime: () => number = () => -Infinity, truth?: Truth) {
    this.#truth = truth;
    this.#marketTime = marketTime;
    this.reader = subscribe({ url, onRecord: (name, record) => this.#onShown(name, record) });
    this.#channel = new Redis(url, { protocol: 2, retryStrategy: () => 20 })
      .on('error', () => undefined)
      .on('ready', () => void this.#channel.psubscribe(`${KEY_PREFIX}*`).catch(() => undefined))
      .on('pmessage', (_, channel, text) => {
        const name = channel.slice(KEY_PREFIX.length);
        if (isRecordName(name)) this.#onPublished(name, JSON.parse(text));
      });
  }

  /** The lease under which the calibrator last published. */
  get term(): string | undefined {
    return this.#terms.get('calibrator')?.at(-1);
  }

  /** From now on, a trusted record that is much smaller than the present one is from a partial book. */
  expectWholeBooks(): void {
    this.#wholeSizes = new Map([...this.#last].map(([name, record]) => [name, sizeOf(record)]));
  }

  /** Whatever is stale now must come back no older than the quotes that are in Kafka now. */
  raiseFloors(): void {
    for (const name of this.#floors.keys()) this.#floors.set(name, this.#marketTime());
  }

  close(): void {
    this.reader.close();
    this.#channel.disconnect();
  }

  #onPublished(name: RecordName, record: Published): void {
    const last = this.#last.get(name);
    this.#last.set(name, record);
    if (last && record.seq <= last.seq) this.#note(name, `seq went back from ${last.seq}`, record);
    if (last && record.asOf < last.asOf)
      this.#note(name, `asOf went back from ${last.asOf}`, record);
    if (isTrusted(record) && sizeOf(record) < 0.9 * (this.#wholeSizes?.get(name) ?? 0)) {
      this.#note(name, 'came from part of the book', record);
    }
    if (record.status === 'ok') this.#compareWithTruth(name, record);
    if (record.lease === undefined) return;
    const terms = this.#terms.get(leaseRole(record.lease)) ?? [];
    if (!terms.includes(record.lease)) terms.push(record.lease);
    if (terms.at(-1) !== record.lease) this.#note(name, 'came from a deposed leader', record);
    this.#terms.set(leaseRole(record.lease), terms);
  }

  #compareWithTruth(name: RecordName, record: Published): void {
    for (const [what, figure] of pricesOf(name, record)) {
      const truth = this.#truth?.priceAt(what, Date.parse(record.asOf));
      if (truth === undefined || Math.abs(figure / truth - 1) <= ALLOWED_ERROR) continue;
      this.#note(name, `has ${figure} for ${what}, whose true price is ${truth}`, record);
    }
  }

  #onShown(name: RecordName, record: Published): void {
    if (!PROMPT_RECORDS.some((prompt) => prompt === name)) return;
    const floor = this.#floors.get(name);
    if (!isTrusted(record)) return void this.#floors.set(name, floor ?? this.#marketTime());
    this.#floors.delete(name);
    if (floor !== undefined && Date.parse(record.asOf) < floor - ALLOWED_AGE_MS) {
      this.#note(name, `came back old, with quotes up to ${isoTime(floor)} in Kafka`, record);
    }
  }

  #note(name: string, breach: string, { status, asOf, publishedAt }: Published): void {
    this.breaches.push(`${name} ${breach} (${status}, as of ${asOf}, published ${publishedAt})`);
  }
}

/** A record's fair value by its symbol, or its VIX forwards by their expiries. */
function pricesOf(name: RecordName, record: Published): [string, number][] {
  if ('fairValue' in record) return [[record.symbol, record.fairValue!]];
  if (name !== 'curve' && name !== 'smiles:VIX') return [];
  const { points, slices } = record as Partial<Curve & Smiles>;
  return (points ?? slices!).map(({ expiry, forward }) => [expiry, forward]);
}

/** The futures of a curve or the quotes of a set of smiles. */
function sizeOf(record: Published): number {
  const { points, slices } = record as { points?: unknown[]; slices?: { quotes: unknown[] }[] };
  return slices?.reduce((sum, { quotes }) => sum + quotes.length, 0) ?? points?.length ?? 0;
}
