import { freePort, startVixd, type TestProcess } from './processes.ts';
import { eventually } from './waiting.ts';

export type ServiceName =
  'feed' | 'ingest' | 'calibrator' | 'worker' | 'risk' | 'archiver' | 'gateway';

type Variables = Record<string, string>;

export interface DeployedService {
  name: ServiceName;
  process: TestProcess;
  /** What its readiness endpoint says is wrong. Rejects until the endpoint is up. */
  problems(): Promise<string[]>;
  ready(): Promise<void>;
  /** The sum of a metric's series. `series` may include labels, as in `name{job="slv"`. */
  metric(series: string): Promise<number>;
}

/** Services of the built `vixd`, each in a process of its own, as docker-compose runs them. */
export class Deployment {
  /** Every process that was started, the ended ones too. */
  readonly history: DeployedService[] = [];
  readonly #env: Variables;

  constructor(env: Variables) {
    this.#env = env;
  }

  /** The processes that still run, oldest first. */
  running(name?: ServiceName): DeployedService[] {
    return this.history.filter((service) => {
      const { exitCode, signalCode } = service.process.child;
      return exitCode === null && signalCode === null && service.name === (name ?? service.name);
    });
  }

  /** Starts a service without waiting for it to be ready. */
  async start(name: ServiceName, env: Variables = {}): Promise<DeployedService> {
    const port = await freePort();
    const own = { VIXD_HEALTH_PORT: `${port}`, VIXD_PORT: '0' };
    const process = startVixd(['serve', name], { env: { ...own, ...this.#env, ...env } });
    const get = (path: string): Promise<Response> => fetch(`http://127.0.0.1:${port}${path}`);
    const service: DeployedService = {
      name,
      process,
      async problems() {
        return ((await (await get('/readyz')).json()) as { problems: string[] }).problems;
      },
      async ready() {
        await eventually(`${name} to be ready`, async () => {
          const problems = await service.problems().catch(() => [process.stderr]);
          if (problems.length > 0) throw new Error(problems.join('\n'));
          return true;
        });
      },
      async metric(series) {
        const lines = (await (await get('/metrics')).text()).split('\n');
        const samples = lines.filter((line) => line.startsWith(series));
        return samples.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
      },
    };
    this.history.push(service);
    return service;
  }

  /** Starts these services and waits until every running one is ready. */
  async bringUp(...names: ServiceName[]): Promise<void> {
    for (const name of names) await this.start(name);
    for (const service of this.running()) await service.ready();
  }

  async stop(): Promise<void> {
    await Promise.all(this.running().map((service) => service.process.stop('SIGKILL')));
  }
}
