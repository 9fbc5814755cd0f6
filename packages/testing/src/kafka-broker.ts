import { randomBytes } from 'node:crypto';
import {
  closeSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lacksCommand, PROJECT_ROOT } from './prerequisites.ts';
import { freePort, TestProcess } from './processes.ts';

export interface KafkaBroker {
  /** HOST:PORT, for VIXD_KAFKA_BROKERS. */
  brokers: string;
  process: TestProcess;
  /** Overwrites the last place in a partition's files that holds `text`, as a failing disk might. */
  damage(partition: string, text: string, replacement: string): void;
  /** Starts it again on the same port and data, after killing it if it still runs. */
  restart(): Promise<void>;
  stop(): Promise<void>;
}

export interface KafkaOptions {
  port?: number;
  clusterId?: string;
  /** Further arguments for formatting its storage. None may hold a space. */
  formatArgs?: string[];
  /** Further server properties, given the broker's two ports. */
  properties?: (ports: { port: number; controllerPort: number }) => Record<string, string>;
}

const SCRIPT = join(PROJECT_ROOT, 'infra/kafka/broker.sh');

/** A killed broker may register again only once its last session has lapsed. */
const QUICK_RESTART = { 'broker.session.timeout.ms': 6000, 'broker.heartbeat.interval.ms': 500 };

export function lacksKafka(): boolean {
  return lacksCommand('bash', 'java', 'mvn');
}

/** A real Apache Kafka broker of its own on loopback. The first call ever fetches it with Maven. */
export async function startKafka(options: KafkaOptions = {}): Promise<KafkaBroker> {
  const fetching = new TestProcess('bash', [SCRIPT, '--fetch']);
  if ((await fetching.exited) !== 0) throw new Error(`Could not fetch Kafka:\n${fetching.stderr}`);

  const [port, controllerPort] = [options.port ?? (await freePort()), await freePort()];
  const folder = mkdtempSync(join(tmpdir(), 'vixd-kafka-'));
  const env = {
    KAFKA_PORT: `${port}`,
    KAFKA_CONTROLLER_PORT: `${controllerPort}`,
    KAFKA_DATA: folder,
    KAFKA_CLUSTER_ID: options.clusterId ?? '',
    KAFKA_FORMAT_ARGS: options.formatArgs?.join(' ') ?? '',
  };
  const properties = { ...QUICK_RESTART, ...options.properties?.({ port, controllerPort }) };
  const args = Object.entries(properties).map(([name, value]) => `${name}=${value}`);
  const launch = async (): Promise<TestProcess> => {
    const started = new TestProcess('bash', [SCRIPT, ...args], { env });
    await started.printed(/Kafka Server started/).catch(async (error: unknown) => {
      await started.stop('SIGKILL');
      throw new Error(`Kafka did not start:\n${started.stdout}`, { cause: error });
    });
    return started;
  };
  const broker: KafkaBroker = {
    brokers: `127.0.0.1:${port}`,
    process: await launch(),
    damage: (partition, ...change) => overwrite(join(folder, 'log', partition), ...change),
    async restart() {
      await broker.process.stop('SIGKILL');
      broker.process = await launch();
    },
    async stop() {
      await broker.process.stop('SIGKILL');
      rmSync(folder, { recursive: true, force: true });
    },
  };
  return broker;
}

/** Three brokers, with the ids 1 to 3. The first is also the controller, so keep that one alive. */
export async function startKafkaCluster(): Promise<KafkaBroker[]> {
  const clusterId = randomBytes(11).toString('hex');
  const shared = { 'offsets.topic.replication.factor': '3' };
  let voters = '';
  const first = await startKafka({
    clusterId,
    properties({ controllerPort }) {
      voters = `1@127.0.0.1:${controllerPort}`;
      return shared;
    },
  });
  const brokers = [first];
  try {
    for (const id of ['2', '3']) {
      const properties = ({ port }: { port: number }): Record<string, string> => ({
        ...shared,
        'node.id': id,
        'process.roles': 'broker',
        'controller.quorum.voters': voters,
        listeners: `PLAINTEXT://127.0.0.1:${port}`,
      });
      brokers.push(await startKafka({ clusterId, properties }));
    }
    return brokers;
  } catch (error) {
    await Promise.all(brokers.map((broker) => broker.stop()));
    throw error;
  }
}

function overwrite(folder: string, text: string, replacement: string): void {
  const segments = readdirSync(folder).filter((name) => name.endsWith('.log'));
  const path = join(folder, segments.sort().at(-1) ?? '');
  const position = readFileSync(path).lastIndexOf(text);
  if (position < 0) throw new Error(`${path} does not hold ${text}.`);
  const file = openSync(path, 'r+');
  writeSync(file, replacement, position);
  closeSync(file);
}

/** Runs kcat, a client that shares no code with ours, and gives all that it printed. */
export async function kcat(
  brokers: string,
  args: string[],
  input?: string | Buffer,
): Promise<string> {
  const run = new TestProcess('kcat', ['-q', '-b', brokers, ...args], { input });
  if ((await run.exited) !== 0) throw new Error(`kcat failed:\n${run.stderr}`);
  return run.stdout + run.stderr;
}
