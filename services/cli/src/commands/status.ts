import type { Command } from 'commander';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';

const EXIT_UNHEALTHY = 1;

export function addStatusCommand(program: Command): void {
  const command = program
    .command('status')
    .description('say whether a running daemon is healthy; if not, say why and exit with 1')
    .option('--redis <url>', "the daemon's Redis (default: VIXD_REDIS_URL)");
  addOutputOptions(command).action(async (flags: OutputFlags & { redis?: string }) => {
    const { examineDaemon } = await import('../status/examination.ts');
    const { diagnose } = await import('../status/diagnosis.ts');
    const { statusReport, statusRows } = await import('../reports/status.ts');
    const { daemonSettings } = await import('../daemon/private-password.ts');
    const settings = await daemonSettings(flags.redis);
    const diagnosis = diagnose(await examineDaemon(settings));
    printResult(flags, {
      json: diagnosis,
      rows: () => statusRows(diagnosis),
      report: () => statusReport(diagnosis),
    });
    if (!diagnosis.healthy) process.exitCode = EXIT_UNHEALTHY;
  });
}
