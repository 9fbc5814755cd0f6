import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE_MS, standardCalendar, type Quote } from '@vixd/market';
import { kafkaSettings, kafkaSink } from '@vixd/quote-log';
import { commonSettings, createContext } from '@vixd/service';
import { SimulatedMarket } from '@vixd/simulator';
import { eventually, lacksKafka, startKafka, startVixd } from '@vixd/testing';
import { expect, it, onTestFinished } from 'vitest';

const NAMES = ['curve', 'etp:VXX', 'smiles:VIX', 'analytics', 'risk:desk', 'status'];
const LAG_MS = 20 * MINUTE_MS;

it.skipIf(lacksKafka())('says that a live feed runs behind, until its vendor owns up', async () => {
  const broker = await startKafka();
  onTestFinished(() => broker.stop());
  const context = createContext(commonSettings.parse({ logLevel: 'silent' }));
  const sink = await kafkaSink(context, kafkaSettings.parse({ kafkaBrokers: broker.brokers }));
  const folder = mkdtempSync(join(tmpdir(), 'vixd-late-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const positions = join(folder, 'positions.csv');
  writeFileSync(positions, 'symbol,quantity,book\nVXX,1000,desk\n');
  const args = ['up', '--port', '0', '--kafka', broker.brokers, '--positions', positions];
  const up = startVixd(args, { env: { VIXD_JOBS: 'slv' } });
  onTestFinished(async () => void (await Promise.all([up.stop(), sink.close()])));
  const [url] = await up.printed(/http:\/\/127\.0\.0\.1:\d+/);

  const start = Date.now() - LAG_MS;
  const market = new SimulatedMarket({
    seed: 8,
    regime: 'calm',
    start,
    calendar: standardCalendar,
  });
  /** Keeps the whole market flowing until the records and the metric are as expected. */
  const awaitRecords = (fields: Partial<Quote>, expected: object, lagMinutes: number) =>
    eventually('the records of a late feed', async () => {
      market.advanceTo(Date.now() - LAG_MS);
      await sink.send(
        market.opening().map((quote) => ({ ...quote, origin: undefined, ...fields })),
      );
      await sleep(1000);
      for (const name of NAMES) {
        const record = await (await fetch(`${url}/v1/records/${name}`)).json();
        expect(record, name).toMatchObject({ origin: 'live', ...expected });
        expect('behindSeconds' in record, name).toBe(lagMinutes > 0);
        if (name !== 'status') expect(record.status, name).toBe('degraded');
      }
      const metrics = await (await fetch(`${url}/metrics`)).text();
      const [, seconds] = /^vixd_feed_lag_seconds\S* (\S+)/m.exec(metrics)!;
      expect(Math.round(+seconds / 60)).toBe(lagMinutes);
      return true;
    });

  const reasons = expect.arrayContaining(['The feed runs 20 minutes behind the wall clock.']);
  await awaitRecords({}, { behindSeconds: 1200, reasons }, 20);
  await awaitRecords({ delaySeconds: 1200 }, { delaySeconds: 1200 }, 0);
});
