// Databento's live protocol: lines of `key=value|key=value` to log in and subscribe, then DBN.
import { createHash } from 'node:crypto';
import { connect } from 'node:net';
import { BadDbn, DbnDecoder, type DbnRecord } from '@vixd/formats';
import { MINUTE_MS } from '@vixd/market';
import type { Address } from '../address.ts';
import { Refusal, RetryLater } from '../source.ts';
import type { Dataset } from './datasets.ts';

export interface SessionOptions {
  address: Address;
  key: string;
  dataset: Dataset;
  signal: AbortSignal;
  onBytes: () => void;
  onRecord: (record: DbnRecord) => void;
  /** Called once. */
  onEnd: (error: Error) => void;
}

/** The key is good, but not for this dataset. */
export class NoAccess extends Error {}

export const HEARTBEAT_SECONDS = 5;

const MAX_LINE_BYTES = 4096;
/** A live stream's metadata names no instruments. */
const MAX_METADATA_BYTES = 2 ** 20;
const [AUTH_FAILED, KEY_DEACTIVATED, CONNECTION_LIMIT, UNKNOWN_SYMBOL, BAD_SUBSCRIPTION] = [
  1, 2, 3, 4, 5,
];

export function openSession(options: SessionOptions): void {
  const { address, key, dataset, signal, onBytes, onRecord, onEnd } = options;
  const { name, symbolType, symbols, starts } = dataset;
  const socket = connect({ ...address, signal });
  const decoder = new DbnDecoder(MAX_METADATA_BYTES);
  let [unread, isLoggedIn]: [Buffer, boolean] = [Buffer.alloc(0), false];

  const send = (fields: Record<string, string | number | bigint>): void => {
    const pairs = Object.entries(fields).map((pair) => pair.join('='));
    socket.write(`${pairs.join('|')}\n`);
  };
  const answer = (fields: Map<string, string>): void => {
    if (fields.has('cram')) {
      const digest = createHash('sha256')
        .update(`${fields.get('cram')}|${key}`)
        .digest('hex');
      send({
        auth: `${digest}-${key.slice(-5)}`,
        dataset: name,
        encoding: 'dbn',
        ts_out: 0,
        heartbeat_interval_s: HEARTBEAT_SECONDS,
        // By default a slow reader's records are skipped, and its old quotes would seem to stand.
        slow_reader_behavior: 'warn',
        client: 'vixd',
      });
    } else if (fields.has('success')) {
      if (fields.get('success') !== '1') throw faultOf(name, fields.get('error') ?? 'no reason');
      isLoggedIn = true;
      for (const [schema, time] of Object.entries(starts)) {
        const start = BigInt(Math.floor(time)) * 1_000_000n;
        send({ schema, stype_in: symbolType, symbols: symbols.join(), start });
      }
      send({ start_session: 0 });
    }
  };
  const read = (bytes: Buffer): void => {
    unread = isLoggedIn ? bytes : Buffer.concat([unread, bytes]);
    while (!isLoggedIn) {
      const end = unread.indexOf('\n');
      if ((end < 0 ? unread.length : end) > MAX_LINE_BYTES) throw new BadDbn('a line has no end');
      if (end < 0) return;
      answer(fieldsOf(unread.toString('utf8', 0, end)));
      unread = unread.subarray(end + 1);
    }
    for (const record of decoder.push(unread)) {
      if (record.type === 'error' && record.code !== UNKNOWN_SYMBOL) {
        throw faultOf(name, record.text, record.code);
      }
      if (record.type !== 'metadata') onRecord(record);
    }
  };

  let fault = new Error(`${name} closed the connection.`);
  socket.on('data', (bytes: Buffer) => {
    onBytes();
    try {
      read(bytes);
    } catch (error) {
      const isGarbled = error instanceof BadDbn;
      fault = isGarbled ? new Error(`${name} cannot be read: ${error.message}.`) : (error as Error);
      socket.destroy();
    }
  });
  socket.on('error', ({ message, code }: NodeJS.ErrnoException) => {
    fault = new Error(
      `The connection to ${name} at ${address.host}:${address.port} failed: ${code ?? message}.`,
    );
  });
  socket.on('close', () => onEnd(fault));
}

function fieldsOf(line: string): Map<string, string> {
  const pairs = line
    .trim()
    .split('|')
    .map((pair) => pair.split('='));
  return new Map(pairs.map(([name, ...value]) => [name, value.join('=')]));
}

/** A refused login has only words, and an error in the stream has a code too. */
function faultOf(dataset: string, text: string, code?: number): Error {
  const message = `${dataset} says: ${text.replace(/\.?$/, '.')}`;
  if (/licen[sc]e|entitle|not authori[sz]ed/i.test(text)) return new NoAccess(message);
  if (code === CONNECTION_LIMIT || /connection limit/i.test(text)) {
    return new RetryLater(message, MINUTE_MS);
  }
  const isKey = code === undefined && /auth|key|cram/i.test(text);
  if (isKey || code === AUTH_FAILED || code === KEY_DEACTIVATED) {
    return new Refusal(`${message} Check VIXD_DATABENTO_API_KEY.`);
  }
  return code === BAD_SUBSCRIPTION ? new NoAccess(message) : new Error(message);
}
