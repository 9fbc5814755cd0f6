import { Argument, type Command } from 'commander';
import type { ServiceName } from '../daemon/services.ts';

const SERVICES: Record<ServiceName, string> = {
  feed: 'sends live, replayed or simulated quotes to Kafka',
  ingest: 'checks the quotes in Kafka and stores them in Redis',
  calibrator: 'publishes the curve, smiles, fair values and analytics',
  worker: 'runs the joint and comparison models from the queue',
  risk: "publishes each book's risk, and alerts on its limits",
  archiver: 'records the quotes and the records as Parquet files',
  gateway: 'serves the dashboard and the HTTP interface',
};

export function addServeCommand(program: Command): void {
  const lines = Object.entries(SERVICES).map(([name, job]) => `  ${name.padEnd(12)}${job}`);
  program
    .command('serve')
    .description('run one service, configured by VIXD_* variables')
    .addArgument(new Argument('<service>', 'the service to run').choices(Object.keys(SERVICES)))
    .addHelpText('after', ['', 'Services:', ...lines].join('\n'))
    .action(async (name: ServiceName) => {
      const { serve } = await import('../daemon/serve.ts');
      await serve(name);
    });
}
