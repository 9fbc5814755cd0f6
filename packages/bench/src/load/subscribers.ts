import { get, type ClientRequest } from 'node:http';
import { freePort } from '@vixd/testing';
import { printTable } from '../report.ts';
import { watchUsage } from './process-usage.ts';
import { SERVICES, type Stand } from './stand.ts';
import { play, Tape, USUAL_RATE } from './tape.ts';
import { verdict } from './verdict.ts';

const READERS = [10, 100];
const SECONDS = { warmUp: 10, timed: 15 };
const STREAM = '/v1/events?names=curve,etp,risk,alerts,status&interval=500';

/** What the gateway uses for ten readers of its event stream, and for ten times as many. */
export async function benchSubscribers({ services, sink }: Stand): Promise<void> {
  const tape = new Tape();
  await sink.send(tape.opening());
  const port = await freePort();
  const { process: gateway } = await services.start('gateway', { VIXD_PORT: `${port}` });
  await services.bringUp(...SERVICES.filter((name) => name !== 'gateway'));
  const url = `http://127.0.0.1:${port}`;
  const playFor = (seconds: number): Promise<number> =>
    play(tape.take(seconds * USUAL_RATE), USUAL_RATE, (due) => sink.send(due));

  const streams: ClientRequest[] = [];
  const results: { cores: number; megabytes: number; bytes: number }[] = [];
  let bytes = 0;
  for (const readers of READERS) {
    while (streams.length < readers) {
      const stream = get(url + STREAM, (response) => {
        if (response.statusCode !== 200)
          throw new Error(`A stream was refused: ${response.statusCode}`);
        response
          .on('data', (chunk: Buffer) => (bytes += chunk.length))
          .on('error', () => undefined);
      });
      streams.push(stream.on('error', () => undefined));
    }
    await playFor(SECONDS.warmUp);
    const [use, before] = [watchUsage(gateway.child.pid), bytes];
    await playFor(SECONDS.timed);
    results.push({ ...use(), bytes: (bytes - before) / SECONDS.timed / readers });
  }
  for (const stream of streams) stream.destroy();

  printTable(
    ['readers', 'kB/s each', "gateway's share of a core", 'MB'],
    results.map(({ bytes, cores, megabytes }, i) => [
      `${READERS[i]}`,
      (bytes / 1000).toFixed(0),
      cores.toFixed(2),
      megabytes.toFixed(0),
    ]),
  );
  const [few, many] = results;
  const growth = Math.max(many.cores / few.cores, many.megabytes / few.megabytes);
  console.log(
    `Time and memory grow at most ${growth.toFixed(1)} times (${verdict(growth <= 10)}).\n`,
  );
}
