import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { QUOTE_STORE_KEYS, recordKey, type Published, type RecordName } from '@vixd/records';
import {
  Deployment,
  eventually,
  freePort,
  runVixd,
  startKafka,
  startRedis,
  type DeployedService,
  type KafkaBroker,
  type RedisServer,
  type ServiceName,
} from '@vixd/testing';
import { Redis } from 'ioredis';
import { expect } from 'vitest';
import { Driver } from './driver.ts';
import { isTrusted, PROMPT_RECORDS, Witness } from './witness.ts';

export const SERVICES: ServiceName[] = ['ingest', 'calibrator', 'worker', 'risk', 'gateway'];

/** `npm run test:faults` runs every fault, and `npm test` only the quick ones. */
export const RUNS_ALL_FAULTS = process.env.VIXD_TEST_FAULTS === 'all';

/** Longer than a record may lag, so that figures from before an outage are plainly old after it. */
const OUTAGE_MS = 4000;

/** Short limits, and light calibrations that are repeated often: these tests are about neither. */
function variablesIn(folder: string): Record<string, string> {
  const [config, positions] = [join(folder, 'desk.json'), join(folder, 'desk.csv')];
  writeFileSync(config, JSON.stringify({ joint: { paths: 2048, threads: 1 } }));
  writeFileSync(positions, 'symbol,quantity,book\nVXX,1000,desk\nVXN25,-3,desk\n');
  return {
    VIXD_CONFIG: config,
    VIXD_POSITIONS: positions,
    VIXD_LEASE_SECONDS: '3',
    VIXD_STALE_AFTER_SECONDS: '6',
    VIXD_FIT_INTERVAL_MS: '500',
    VIXD_JOINT_REFRESH_SECONDS: '2',
    VIXD_JOBS: RUNS_ALL_FAULTS ? 'slv,models' : 'slv',
  };
}

/** A whole daemon on real servers, with quotes flowing into it and a witness reading from it. */
export class Trial {
  readonly server: RedisServer;
  readonly redis: Redis;
  readonly brokers: string;
  readonly services: Deployment;
  readonly driver: Driver;
  readonly witness: Witness;
  readonly folder = mkdtempSync(join(tmpdir(), 'vixd-trial-'));
  #broker: KafkaBroker | undefined;

  /** Nothing runs yet but the driver, which waits for the broker. */
  static async prepare(): Promise<Trial> {
    const server = await startRedis();
    await server.process.stop('SIGKILL');
    const brokers = `127.0.0.1:${await freePort()}`;
    return new Trial(server, brokers, await Driver.start(brokers));
  }

  constructor(server: RedisServer, brokers: string, driver: Driver) {
    [this.server, this.brokers, this.driver] = [server, brokers, driver];
    const addresses = { VIXD_REDIS_URL: server.url, VIXD_KAFKA_BROKERS: brokers };
    this.services = new Deployment({ ...variablesIn(this.folder), ...addresses });
    this.witness = new Witness(server.url, () => driver.marketTime, driver.truth);
    const options = { protocol: 2, retryStrategy: () => 50, maxRetriesPerRequest: null } as const;
    this.redis = new Redis(server.url, options).on('error', () => undefined);
  }

  get broker(): KafkaBroker {
    return this.#broker!;
  }

  async startBroker(): Promise<void> {
    this.#broker = await startKafka({ port: Number(this.brokers.split(':')[1]) });
  }

  /** The oldest running process of a service. */
  service(name: ServiceName): DeployedService {
    return this.services.running(name)[0];
  }

  /** Waits until readers are told that these records are stale, and keeps the fault up a while. */
  async awaitStale(names: readonly RecordName[] = PROMPT_RECORDS): Promise<void> {
    const outage = sleep(OUTAGE_MS);
    await eventually(`${names.join(', ')} to read as stale`, () =>
      names.every((name) => this.witness.reader.get(name)?.status === 'stale'),
    );
    await outage;
    this.witness.raiseFloors();
  }

  /** Waits until a record is trusted and has passed the quotes that are in Kafka now. */
  async awaitProgress(name: RecordName = 'curve'): Promise<void> {
    const { marketTime } = this.driver;
    await eventually(`a newer ${name}`, () => {
      const record = this.witness.reader.get(name);
      if (isTrusted(record) && Date.parse(record.asOf) > marketTime) return true;
      throw new Error(describe(name, record));
    });
  }

  /** Waits until `vixd status` fails with this problem. */
  async awaitDiagnosis(problem: RegExp): Promise<void> {
    await eventually(`vixd status to say ${problem}`, async () => {
      const { code, stdout } = await runVixd(['status', '--json', '--redis', this.server.url]);
      if (code === 1 && problem.test(JSON.parse(stdout).problems.join('\n'))) return true;
      throw new Error(stdout);
    });
  }

  /** What must hold after any fault, with no help but the repair of the fault itself. */
  async expectRecovery(): Promise<void> {
    const { driver, witness } = this;
    try {
      await this.awaitProgress();
      await driver.halt('holding');
      await this.#awaitUndisturbedStore();
      await this.#awaitCurrentRecords();
      await this.services.bringUp();
    } finally {
      driver.mode = 'flowing';
    }
    expect(this.services.running().map(({ name }) => name)).toEqual(
      expect.arrayContaining(SERVICES),
    );
    expect(witness.breaches.splice(0)).toEqual([]);
  }

  /** The last log lines of every process, for a failed test to show. */
  logs(): string {
    const tails = this.services.history.map(({ name, process }) => {
      return `--- ${name}\n${process.stderr.split('\n').slice(-12).join('\n')}`;
    });
    return tails.slice(-8).join('');
  }

  async stop(): Promise<void> {
    this.witness.close();
    this.redis.disconnect();
    await Promise.all([this.driver.stop(), this.services.stop()]);
    await Promise.all([this.server.stop(), this.#broker?.stop()]);
    rmSync(this.folder, { recursive: true, force: true });
  }

  async #awaitUndisturbedStore(): Promise<void> {
    const expected = this.driver.book();
    await eventually('the book of an undisturbed run', async () => {
      const stored = Object.entries(await this.redis.hgetall(QUOTE_STORE_KEYS.quotes));
      expect(new Map(stored.map(([slot, text]) => [slot, JSON.parse(text)]))).toEqual(expected);
      return true;
    });
  }

  async #awaitCurrentRecords(): Promise<void> {
    const snapshot = this.driver.snapshotId();
    const ofThisBook: RecordName[] = [...PROMPT_RECORDS, 'slv', 'risk:desk', 'status'];
    const others: RecordName[] = RUNS_ALL_FAULTS ? ['alerts', 'models'] : ['alerts'];
    await eventually(`every record to be current, from snapshot ${snapshot}`, async () => {
      for (const name of [...ofThisBook, ...others]) {
        const record = this.witness.reader.get(name);
        const isCurrent =
          isTrusted(record) && (record.snapshot === snapshot || others.includes(name));
        if (!isCurrent) throw new Error(describe(name, record));
        if (!(await this.redis.exists(recordKey(name)))) throw new Error(`Redis lacks ${name}.`);
      }
      return true;
    });
  }
}

function describe(name: string, record: Published | undefined): string {
  if (!record) return `${name} was never published.`;
  const { status, snapshot, asOf, reasons } = record;
  return `${name} is ${status}, from snapshot ${snapshot} as of ${asOf}. ${reasons.join(' ')}`;
}
