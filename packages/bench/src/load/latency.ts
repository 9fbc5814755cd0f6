import type { Quote } from '@vixd/market';
import { eventually } from '@vixd/testing';
import { percentile, printTable } from '../report.ts';
import { sendFast } from './burst-producer.ts';
import { Probe, type Destination } from './probe.ts';
import { SERVICES, type OnStand, type Stand } from './stand.ts';
import { play, Tape, USUAL_RATE } from './tape.ts';
import { verdict } from './verdict.ts';

const WARM_UP_SECONDS = 15;
const TIMED_SECONDS = 30;
const MAX_RATIO = { fairValue: 3, smile: 4, breadth: 1.5 };
const MIN_BURST_SHARE = 0.9;
const BURST = { factor: 10, seconds: 5, aftermathSeconds: 10 };

/** Ticks at the usual rate: through the relay alone, through both at once, and through vixd alone. */
export async function benchLatency(onStand: OnStand): Promise<void> {
  const { alone, together, daemon } = await onRun(onStand, new Tape(), async (run, stand) => {
    const relay = stand.startRelay('end');
    await relay.printed(/relaying/);
    const { relay: alone } = await run.time(['relay']);
    await stand.services.bringUp(...SERVICES);
    const together = await run.time(['relay', 'fairValue', 'smile']);
    await relay.stop('SIGKILL');
    const daemon = await run.time(['fairValue', 'smile', 'surface']);
    await run.burst();
    return { alone, together, daemon };
  });
  const whole = await onRun(onStand, new Tape('all'), async (run, stand) => {
    await stand.services.bringUp(...SERVICES);
    await run.time(['fairValue']);
    return run.time(['fairValue', 'smile']);
  });

  console.log(
    `Latency from a futures tick, at ${USUAL_RATE} quotes/s with fits and jobs running.\n`,
  );
  printTable(
    ['to', 'ticks', 'median ms', '99th ms', 'worst ms'],
    [
      row('bare relay, alone on the machine', alone),
      row('fair value, vixd alone', daemon.fairValue),
      row('smile, vixd alone', daemon.smile),
      row('whole surface, vixd alone', daemon.surface),
      row('bare relay, both at once', together.relay),
      row('fair value, both at once', together.fairValue),
      row('smile, both at once', together.smile),
      row('fair value, with SPX and every ETP', whole.fairValue),
      row('smile, with SPX and every ETP', whole.smile),
    ],
  );
  const { fairValue, smile, breadth } = MAX_RATIO;
  printTable(
    ['ratio', 'result'],
    [
      [
        'fair value to relay, 99th, both at once',
        ratio(0.99, together.fairValue, together.relay, fairValue),
      ],
      ['fair value to relay, 99th, each alone', ratio(0.99, daemon.fairValue, alone, fairValue)],
      ['smile to relay, median, both at once', ratio(0.5, together.smile, together.relay, smile)],
      ['smile to relay, median, each alone', ratio(0.5, daemon.smile, alone, smile)],
      [
        'smile with every underlying to VIX and VXX alone',
        ratio(0.5, whole.smile, daemon.smile, breadth),
      ],
    ],
  );
}

function onRun<Result>(
  onStand: OnStand,
  tape: Tape,
  measure: (run: LatencyRun, stand: Stand) => Promise<Result>,
): Promise<Result> {
  return onStand(async (stand) => {
    const run = new LatencyRun(stand, tape);
    try {
      await run.send(tape.opening());
      return await measure(run, stand);
    } finally {
      run.probe.close();
    }
  });
}

class LatencyRun {
  readonly tape: Tape;
  readonly probe: Probe;
  readonly send: (quotes: Quote[]) => Promise<void>;

  readonly #stand: Stand;

  constructor(stand: Stand, tape: Tape) {
    const { server, sink } = (this.#stand = stand);
    this.tape = tape;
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
    this.probe.start(['fairValue']);
    const reached = await sendFast(this.#stand, this.probe, burst, rate);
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
}

function row(name: string, latencies: number[]): string[] {
  const figures = [0.5, 0.99, 1].map((share) => percentile(latencies, share).toFixed(1));
  return [name, String(latencies.length), ...figures];
}

function ratio(share: number, ours: number[], other: number[], most: number): string {
  const value = percentile(ours, share) / percentile(other, share);
  return `${value.toPrecision(3)}x (at most ${most}x: ${verdict(value <= most)})`;
}
