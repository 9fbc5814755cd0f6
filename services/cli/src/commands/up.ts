import { Option, type Command } from 'commander';
import type { UpFlags } from '../daemon/plan.ts';
import { addCalculationOptions } from '../one-off.ts';
import { positionsOption } from '../positions-option.ts';
import { feedOption, watchOption } from '../source-options.ts';

export function addUpCommand(program: Command): void {
  const command = program
    .command('up')
    .description(
      'run every service until stopped; with no source, files or brokers, on a simulated market',
    )
    .addOption(feedOption())
    .addOption(watchOption())
    .option('--replay <files...>', "replay quote files in any layout, or an archive's day")
    .option('--replay-day <date>', "the archive's day to replay (default: its newest)")
    .option('--speed <n|max>', 'market seconds per second of a replay')
    .addOption(new Option('--regime <name>', 'the simulated market').choices(['calm', 'stressed']))
    .option('--kafka <brokers>', 'take quotes from these Kafka brokers, as host:port,...')
    .option('--redis <url>', 'use this Redis, or "embedded" (default: start one)')
    .option('--archive <dir>', 'record quotes and publications there, and learn from its past days')
    .option('--port <n>', "the dashboard's port; 0 takes a free one")
    .addOption(positionsOption('reloaded when it changes'))
    .option('--settlements <path>', 'VX settlement files; as --history, for those alone');
  addCalculationOptions(command).action(async (flags: UpFlags) => {
    const { up } = await import('../daemon/up.ts');
    await up(flags);
  });
}
