import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withDesk } from '@vixd/desk';
import { ALERT_STREAM_KEY, RECORD_NAMES_KEY, recordKey } from '@vixd/records';
import { commonSettings, createContext } from '@vixd/service';
import { eventually, startVixd } from '@vixd/testing';
import { Redis } from 'ioredis';
import { futuresQuotes, recordsOf } from '../../../packages/portfolio/test/markets.ts';
import { riskSettings, startRisk } from '../src/index.ts';

/** A market of one future, April's, with no closes. */
export const aprilAt = (price, ts = '2026-03-05T15:00Z') =>
  recordsOf(futuresQuotes(ts, { '2026-04-15': price }));

/** Plays the calibrator, the desk and a reader around risk services on one Redis. */
export class Desk {
  #folder = mkdtempSync(join(tmpdir(), 'vixd-risk-'));
  #running = [];
  #seq = 0;

  constructor(url) {
    this.url = url;
    this.redis = new Redis(url, { protocol: 2 }).on('error', () => undefined);
  }

  /** Replaces the file, as an editor does. */
  write(name, text) {
    const path = join(this.#folder, name);
    writeFileSync(`${path}.new`, text);
    renameSync(`${path}.new`, path);
    return path;
  }

  configure(risk) {
    this.config = this.write('desk.json', JSON.stringify({ risk }));
  }

  async start(settings = {}) {
    const common = { redisUrl: this.url, logLevel: 'silent', config: this.config };
    const context = await withDesk(createContext(commonSettings.parse(common)));
    const service = await startRisk(context, riskSettings.parse(settings));
    this.#running.push(service);
    return service;
  }

  /** The built service in a process of its own, which can be killed. */
  spawn(positions, more = {}) {
    const env = { VIXD_REDIS_URL: this.url, VIXD_CONFIG: this.config, VIXD_POSITIONS: positions };
    const process = startVixd(['serve', 'risk'], { env: { ...env, ...more } });
    this.#running.push(process);
    return process;
  }

  async publish(records) {
    const writes = this.redis.multi();
    for (const [name, record] of Object.entries(records)) {
      const text = JSON.stringify({ seq: (this.#seq += 1), publishedAt: record.asOf, ...record });
      writes.set(recordKey(name), text).sadd(RECORD_NAMES_KEY, name).publish(recordKey(name), text);
    }
    await writes.exec();
  }

  async read(name) {
    return JSON.parse(await this.redis.get(recordKey(name)));
  }

  /** Waits for a record of which `holds` is true. */
  record(name, holds = () => true) {
    return eventually(`${name} with ${holds}`, async () => {
      const record = await this.read(name);
      return record && holds(record) && record;
    });
  }

  async stream() {
    const entries = await this.redis.xrange(ALERT_STREAM_KEY, '-', '+');
    return entries.map(([entry, [, json]]) => ({ entry, ...JSON.parse(json) }));
  }

  /** Waits until the stream has at least this many alerts. */
  alerts(count) {
    return eventually(`${count} alerts`, async () => {
      const alerts = await this.stream();
      return alerts.length >= count && alerts;
    });
  }

  async stop() {
    await Promise.all(this.#running.map((running) => running.stop()));
    this.redis.disconnect();
    rmSync(this.#folder, { recursive: true });
  }
}
