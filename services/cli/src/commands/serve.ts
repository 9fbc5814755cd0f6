import { Argument, type Command } from 'commander';
import type { ServiceName } from '../daemon/services.ts';

const SERVICES: ServiceName[] = ['feed', 'ingest', 'calibrator', 'worker', 'risk', 'gateway'];

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run one service, configured by VIXD_* variables')
    .addArgument(new Argument('<service>').choices(SERVICES))
    .action(async (name: ServiceName) => {
      const { serve } = await import('../daemon/serve.ts');
      await serve(name);
    });
}
