import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { formatEvent, instrumentId, type Quote } from '@vixd/market';
import type { Probe } from './probe.ts';
import type { Stand } from './stand.ts';
import { play } from './tape.ts';

/** Gives the rate at which the broker took the quotes. The probe's ticks go the usual way. */
export async function sendFast(
  { kafka, sink }: Stand,
  probe: Probe,
  quotes: Quote[],
  rate: number,
): Promise<number> {
  const producer = new BurstProducer(kafka, quotes);
  const startedAt = performance.now();
  await play(quotes, rate, (due) => {
    const marked = probe.mark(due);
    producer.send(marked);
    return sink.send(marked.slice(-1));
  });
  await producer.finish();
  return (1000 * quotes.length) / (performance.now() - startedAt);
}

/** Sends quotes through kcat, since kafkajs cannot produce a burst while it shares the machine. */
class BurstProducer {
  readonly #lines: Map<Quote, string>;
  readonly #kcat;

  /** The messages are written out beforehand, so that sending them costs this process little. */
  constructor({ brokers, topic }: { brokers: string; topic: string }, quotes: Quote[]) {
    this.#lines = new Map(
      quotes.map((quote) => [quote, `${instrumentId(quote)}\t${formatEvent(quote)}\n`]),
    );
    const args = ['-P', '-b', brokers, '-t', topic, '-K', '\t', '-X', 'partitioner=murmur2_random'];
    this.#kcat = spawn('kcat', args, { stdio: ['pipe', 'ignore', 'inherit'] });
  }

  send(quotes: Quote[]): void {
    this.#kcat.stdin.write(quotes.map((quote) => this.#lines.get(quote) ?? '').join(''));
  }

  /** Resolves once the broker has every message. */
  async finish(): Promise<void> {
    this.#kcat.stdin.end();
    const [code] = (await once(this.#kcat, 'exit')) as [number | null];
    if (code !== 0) throw new Error(`kcat exited with ${code}.`);
  }
}
