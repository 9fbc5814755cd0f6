import { benchIdle } from '../load/idle.ts';
import { benchLatency } from '../load/latency.ts';
import { benchSaturation } from '../load/saturation.ts';
import { withBroker, type OnStand } from '../load/stand.ts';
import { benchSubscribers } from '../load/subscribers.ts';
import { benchThroughput } from '../load/throughput.ts';

const PARTS: Record<string, (onStand: OnStand) => Promise<void>> = {
  throughput: (onStand) => onStand(benchThroughput),
  latency: benchLatency,
  saturation: (onStand) => onStand(benchSaturation),
  subscribers: (onStand) => onStand(benchSubscribers),
  idle: (onStand) => onStand(benchIdle),
};

/** The daemon as separate processes on real servers. VIXD_TEST_LOAD=latency,idle runs only those. */
export async function benchLoad(): Promise<void> {
  const chosen = process.env.VIXD_TEST_LOAD?.split(',');
  await withBroker(async (onStand) => {
    console.log('Simulated quotes. The broker, Redis and the producer share this machine.\n');
    for (const [name, part] of Object.entries(PARTS)) {
      if (chosen?.includes(name) ?? true) await part(onStand);
    }
  });
}
