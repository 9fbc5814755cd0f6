import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { Logger } from '@vixd/service';
import kafkajs, { type ISocketFactoryArgs, type Kafka } from 'kafkajs';
import type { Access } from './access.ts';
import { repairKafkajs } from './repairs.ts';
import { within } from './time-limit.ts';

const CONNECT_TIMEOUT_MS = 5000;
const REQUEST_TIMEOUT_MS = 10_000;
const KEEP_ALIVE_MS = 30_000;
const GOODBYE_MS = 3000;

/**
 * A kafkajs client that can be thrown away. It retries little by itself: after a failure its owner
 * closes it and starts another, so that recovery is the same as start-up.
 */
export class Client {
  readonly kafka: Kafka;
  readonly #sockets = new Set<Socket>();
  #closed = false;

  constructor(access: Access, log: Logger) {
    repairKafkajs();
    this.kafka = new kafkajs.Kafka({
      ...access,
      clientId: 'vixd',
      connectionTimeout: CONNECT_TIMEOUT_MS,
      requestTimeout: REQUEST_TIMEOUT_MS,
      retry: { retries: 1, initialRetryTime: 100 },
      socketFactory: (args) => this.#open(args),
      // Its errors are mostly routine, and those that matter are thrown as well.
      logLevel: log.isLevelEnabled('debug') ? kafkajs.logLevel.INFO : kafkajs.logLevel.NOTHING,
      logCreator: () => (entry) => log.debug({ detail: entry.log.message }, 'kafkajs'),
    });
  }

  /** Gives `goodbye` a moment to finish, which a frozen broker never lets it, then cuts every socket. */
  async close(goodbye: () => Promise<unknown>): Promise<void> {
    await within(GOODBYE_MS, goodbye());
    this.#closed = true;
    for (const socket of this.#sockets) socket.destroy(new Error('the client was closed'));
  }

  #open({ host, port, ssl, onConnect }: ISocketFactoryArgs): Socket {
    if (this.#closed) throw new Error('the client was closed');
    const servername = isIP(host) ? undefined : host;
    const socket = ssl
      ? connectTls({ ...ssl, host, port, servername }, onConnect)
      : connect({ host, port }, onConnect);
    this.#sockets.add(socket);
    socket.once('close', () => this.#sockets.delete(socket));
    return socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
  }
}

/** The innermost message of an error that kafkajs has wrapped. */
export function causeOf(error: unknown): string {
  const { cause, errors, message, name } = error as AggregateError;
  const inner: unknown = cause ?? errors?.[0];
  return inner instanceof Error ? causeOf(inner) : message || name;
}
