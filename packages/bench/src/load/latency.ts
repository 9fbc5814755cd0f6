import type { Quote } from '@vixd/market';
import { eventually } from '@vixd/testing';
import { percentile, printTable } from '../report.ts';
import { BurstProducer } from './burst-producer.ts';
import { Probe, type Destination } from './probe.ts';
import type { Stand } from './stand.ts';
import { play, Tape, USUAL_RATE } from './tape.ts';
import { verdict } from './verdict.ts';

const WARM_UP_SECONDS = 15;
const TIMED_SECONDS = 30;
const MAX_RATIO = 3;
const MIN_BURST_SHARE = 0.9;
const BURST = { factor: 10, seconds: 5, aftermathSeconds: 10 };

/** Ticks at the usual rate through the relay alone, through both at once, and through vixd alone. */
export async function benchLatency(stand: Stand): Promise<void> {
  const run = new LatencyRun(stand);
  try {
    await run.send(run.tape.opening());
    const relay = stand.startRelay('end');
    await relay.printed(/relaying/);
    const { relay: alone } = await run.time(['relay']);
    await stand.services.bringUp('ingest', 'calibrator', 'worker', 'risk', 'gateway');
    const together = await run.time(['relay', 'fairValue']);
    await relay.stop('SIGKILL');
    const daemon = await run.time(['fairValue', 'smile']);

    console.log(
      `Latency from a futures tick, at ${USUAL_RATE} quotes/s with fits and jobs running.\n`,
    );
    printTable(
      ['to', 'ticks', 'median ms', '99th ms', 'worst ms'],
      [
        row('bare relay, alone on the machine', alone),
        row('fair value, vixd alone', daemon.fairValue),
        row('smile, vixd alone', daemon.smile),
        row('bare relay, both at once', together.relay),
        row('fair value, both at once', together.fairValue),
      ],
    );
    console.log(`99th percentiles, both at once: ${ratio(together.fairValue, together.relay)}`);
    console.log(`99th percentiles, each alone: ${ratio(daemon.fairValue, alone)}\n`);
    await run.burst();
  } finally {
    run.probe.close();
  }
}

class LatencyRun {
  readonly tape = new Tape();
  readonly probe: Probe;
  readonly send: (quotes: Quote[]) => Promise<void>;

  readonly #stand: Stand;

  constructor(stand: Stand) {
    const { server, sink } = (this.#stand = stand);
    this.probe = new Probe(server.url);
    this.send = (quotes) => sink.send(this.probe.mark(quotes));
  }

  async time<Name extends Destination>(destinations: Name[]): Promise<Record<Name, number[]>> {
    // The market is simulated beforehand, so that this process is free to send and to listen.
    const [warmUp, timed] = [WARM_UP_SECONDS, TIMED_SECONDS].map((s) =>
      this.tape.take(s * USUAL_RATE),
    );
    await play(warmUp, USUAL_RATE, this.send);
    this.probe.start(destinations);
    await play(timed, USUAL_RATE, this.send);
    await eventually('the last tick', () => this.probe.isComplete);
    const entries = destinations.map((name) => [name, this.probe.latencies(name)]);
    return Object.fromEntries(entries) as Record<Name, number[]>;
  }

  /** Ingest has caught up when a tick sent after the burst takes under a tenth of a second. */
  async burst(): Promise<void> {
    const rate = BURST.factor * USUAL_RATE;
    const burst = this.tape.take(BURST.seconds * rate);
    const aftermath = this.tape.take(BURST.aftermathSeconds * USUAL_RATE);
    const reached = await this.#sendBurst(burst, rate);
    const [endedAt, ticks] = [performance.now(), this.probe.sentAt.length];
    await play(aftermath, USUAL_RATE, this.send);
    await eventually('the last tick', () => this.probe.isComplete);

    const latencies = this.probe.latencies('fairValue');
    const after = this.probe.sentAt.slice(ticks);
    const first = latencies.slice(-after.length).findIndex((ms) => ms < 100);
    const caughtUp =
      first < 0
        ? `not caught up after ${BURST.aftermathSeconds} s`
        : `caught up ${(after[first] - endedAt).toFixed(0)} ms after it`;
    const isFullBurst = reached >= MIN_BURST_SHARE * rate;
    const outcome = isFullBurst ? verdict(first >= 0) : 'NOT SHOWN: the producer was too slow';
    console.log(
      `Burst: ${burst.length} quotes at ${reached.toFixed(0)}/s (asked: ${rate}/s). The slowest tick ` +
        `took ${Math.max(...latencies).toFixed(0)} ms; ${caughtUp} (${outcome}).\n`,
    );
  }

  /** Gives the rate at which the broker took the quotes. The probe's ticks go the usual way. */
  async #sendBurst(quotes: Quote[], rate: number): Promise<number> {
    const { kafka, sink } = this.#stand;
    const producer = new BurstProducer(kafka, quotes);
    this.probe.start(['fairValue']);
    const startedAt = performance.now();
    await play(quotes, rate, (due) => {
      const marked = this.probe.mark(due);
      producer.send(marked);
      return sink.send(marked.slice(-1));
    });
    await producer.finish();
    return (1000 * quotes.length) / (performance.now() - startedAt);
  }
}

function row(name: string, latencies: number[]): string[] {
  const figures = [0.5, 0.99, 1].map((share) => percentile(latencies, share).toFixed(1));
  return [name, String(latencies.length), ...figures];
}

function ratio(ours: number[], relay: number[]): string {
  const value = percentile(ours, 0.99) / percentile(relay, 0.99);
  return `${value.toPrecision(3)}x (at most ${MAX_RATIO}x: ${verdict(value <= MAX_RATIO)})`;
}
