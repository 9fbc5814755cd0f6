#!/usr/bin/env node
import { InputError } from '@vixd/market';
import { Command, CommanderError } from 'commander';
import { addBacktestCommand } from './commands/backtest.ts';
import { addCalendarCommand } from './commands/calendar.ts';
import { addCalibrateCommand } from './commands/calibrate.ts';
import { addChainCommand } from './commands/chain.ts';
import { addCloseCommand } from './commands/close.ts';
import { addEtpCommand } from './commands/etp.ts';
import { addFeedCommand } from './commands/feed.ts';
import { addHistoryCommand } from './commands/history.ts';
import { addInspectCommand } from './commands/inspect.ts';
import { addPriceCommand, withSalesShielded } from './commands/price.ts';
import { addReplayCommand } from './commands/replay.ts';
import { addRiskCommand } from './commands/risk.ts';
import { addServeCommand } from './commands/serve.ts';
import { addStatusCommand } from './commands/status.ts';
import { addUpCommand } from './commands/up.ts';
import { addValidateCommand } from './commands/validate.ts';
import { addWatchCommand } from './commands/watch.ts';
import { addWithdrawCommand } from './commands/withdraw.ts';
import { watchArguments } from './ignored-flags.ts';
import manifest from '../../../package.json' with { type: 'json' };

const [EXIT_FAILED, EXIT_BAD_INPUT] = [1, 2];

const program = new Command('vixd')
  .description('Market data and risk for VIX futures, VIX options and the volatility ETPs.')
  .version(manifest.version)
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

addUpCommand(program);
addServeCommand(program);
addFeedCommand(program);
addCloseCommand(program);
addWithdrawCommand(program);
addCalibrateCommand(program);
addRiskCommand(program);
addInspectCommand(program);
addPriceCommand(program);
addChainCommand(program);
addHistoryCommand(program);
addReplayCommand(program);
addValidateCommand(program);
addEtpCommand(program);
addBacktestCommand(program);
addCalendarCommand(program);
addWatchCommand(program);
addStatusCommand(program);
watchArguments(program);

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  process.exit(error.code === 'EPIPE' ? 0 : EXIT_FAILED);
});

try {
  await program.parseAsync(withSalesShielded(process.argv));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  } else {
    process.stderr.write(`vixd: ${error instanceof Error ? error.message : String(error)}\n`);
    if (process.env.VIXD_LOG_LEVEL === 'debug') console.error(error);
    process.exitCode = error instanceof InputError ? EXIT_BAD_INPUT : EXIT_FAILED;
  }
}
