import { eventually } from '@vixd/testing';
import { percentile, printTable } from '../report.ts';
import { sendFast } from './burst-producer.ts';
import { Probe } from './probe.ts';
import { watchUsage } from './process-usage.ts';
import { SERVICES, type Stand } from './stand.ts';
import { Tape, USUAL_RATE } from './tape.ts';
import { verdict } from './verdict.ts';

const FACTORS = [1, 3, 10, 20, 30];
const SECONDS = { warmUp: 20, step: 10 };
/** A daemon whose last ticks of a step take this long has a backlog. */
const BACKLOG_MS = 1000;
const LEAST_SHARE = 0.9;

interface Step {
  rate: number;
  medianMs: number;
  lastMs: number;
  usage: { name: string; cores: number; megabytes: number }[];
}

/** Raises the rate of VIX's and VXX's quotes until a backlog forms, or the producer gives out. */
export async function benchSaturation(stand: Stand): Promise<void> {
  const [tape, probe] = [new Tape(), new Probe(stand.server.url)];
  const steps: Step[] = [];
  try {
    await stand.sink.send(probe.mark(tape.opening()));
    await stand.services.bringUp(...SERVICES);
    await sendFast(stand, probe, tape.take(SECONDS.warmUp * USUAL_RATE), USUAL_RATE);
    for (const factor of FACTORS) {
      const step = await measure(stand, tape, probe, factor * USUAL_RATE);
      steps.push(step);
      if (step.lastMs > BACKLOG_MS || step.rate < LEAST_SHARE * factor * USUAL_RATE) break;
    }
  } finally {
    probe.close();
  }
  print(steps);
}

async function measure(stand: Stand, tape: Tape, probe: Probe, asked: number): Promise<Step> {
  const quotes = tape.take(SECONDS.step * asked);
  const processes = [...stand.services.running(), { name: 'Redis', process: stand.server.process }];
  probe.start(['fairValue']);
  const watched = processes.map(({ name, process }) => ({
    name,
    use: watchUsage(process.child.pid),
  }));
  const rate = await sendFast(stand, probe, quotes, asked);
  const usage = watched.map(({ name, use }) => ({ name, ...use() }));
  await eventually('the last tick', () => probe.isComplete);
  const latencies = probe.latencies('fairValue');
  const lastMs = percentile(latencies.slice(-Math.ceil(latencies.length / 10)), 0.5);
  return { rate, medianMs: percentile(latencies, 0.5), lastMs, usage };
}

function print(steps: Step[]): void {
  const total = ({ usage }: Step, figure: 'cores' | 'megabytes'): number =>
    usage.reduce((sum, one) => sum + one[figure], 0);
  console.log(
    'Saturation: the median ms to a fair value, and the share of a core of each process.\n',
  );
  printTable(
    ['quotes/s', 'ms', 'ms at the end', ...steps[0].usage.map(({ name }) => name), 'all', 'MB'],
    steps.map((step) => [
      ...[step.rate, step.medianMs, step.lastMs].map((figure) => figure.toFixed(0)),
      ...[...step.usage.map(({ cores }) => cores), total(step, 'cores')].map((cores) =>
        cores.toFixed(2),
      ),
      total(step, 'megabytes').toFixed(0),
    ]),
  );
  const [first, last] = [steps[0], steps[steps.length - 1]];
  const busiest = last.usage.reduce((a, b) => (b.cores > a.cores ? b : a)).name;
  const outcome = last.lastMs > BACKLOG_MS ? 'A backlog formed' : 'No backlog had formed';
  console.log(`${outcome} at ${last.rate.toFixed(0)} quotes/s, where ${busiest} was the busiest.`);
  const tenfold = steps.at(FACTORS.indexOf(10));
  if (!tenfold) return;
  const [work, time, memory] = [
    tenfold.rate / first.rate,
    total(tenfold, 'cores') / total(first, 'cores'),
    total(tenfold, 'megabytes') / total(first, 'megabytes'),
  ];
  const isLinear = Math.max(time, memory) <= work && tenfold.lastMs <= BACKLOG_MS;
  console.log(
    `${work.toFixed(1)} times the quotes take ${time.toFixed(1)} times the processor and ${memory.toFixed(1)} times the memory (${verdict(isLinear)}).\n`,
  );
}
