import { fstatSync } from 'node:fs';
import { withDesk } from '@vixd/desk';
import { feedSettings, startFeed } from '@vixd/feed';
import { InputError } from '@vixd/market';
import { kafkaSink } from '@vixd/quote-log';
import { commonSettings, createContext, readSettings } from '@vixd/service';
import { Option, type Command } from 'commander';
import { warnOfIgnored } from '../ignored-flags.ts';
import { addInputOptions, printFileReports, QUOTE_HINTS, readOptionsOf } from '../input-options.ts';
import { feedOption, watchOption, type FeedFlags } from '../source-options.ts';

/** How long Kafka may refuse quotes before the command gives up. */
const PATIENCE_MS = 15_000;

export function addFeedCommand(program: Command): void {
  const command = program
    .command('feed')
    .description('produce quote events to Kafka, from live sources, files or the simulator')
    .argument('[files...]', 'quote files, folders or archives; - is standard input')
    .addOption(feedOption())
    .addOption(watchOption())
    .option('--check', 'only connect the sources, report what quoted, and send nothing')
    .option('--json', 'with --check, print one JSON value')
    .option('--redis <url>', "show the sources' states in this Redis (default: VIXD_REDIS_URL)")
    .option('--kafka <brokers>', 'HOST:PORT, or several with commas (default: VIXD_KAFKA_BROKERS)')
    .addOption(
      new Option('--speed <n|max>', 'market seconds per second (default: max)').conflicts(
        'simulate',
      ),
    )
    .option('--simulate', 'produce a simulated market until stopped')
    .option('--regime <name>', 'the simulated market: calm (default) or stressed')
    .option('--seed <n>', "the simulator's seed (default: 1)");
  addInputOptions(command).action(feed);
}

async function feed(files: string[], flags: FeedFlags): Promise<void> {
  const { VIXD_FEED, VIXD_WATCH } = process.env;
  const isRecorded = files.length > 0 || flags.simulate;
  const isLive =
    flags.feed ?? flags.watch ?? flags.check ?? (!isRecorded && (VIXD_FEED || VIXD_WATCH));
  if ([files.length > 0, flags.simulate, isLive].filter(Boolean).length !== 1) {
    throw new InputError(
      'Give either quote files or --simulate, or else --feed NAME or --watch DIR.',
    );
  }
  if (!flags.check) warnOfIgnored(flags, ['json'], 'without --check');
  if (isLive) return (await import('../live-feed.ts')).liveFeed(flags);
  warnOfIgnored(flags, ['redis'], 'without --feed or --watch');
  if (flags.simulate) {
    const spelling = ['dateOrder', 'decimal', 'encoding'] as const;
    warnOfIgnored(flags, [...QUOTE_HINTS, ...spelling], 'with --simulate');
  } else {
    warnOfIgnored(flags, ['regime', 'seed'], 'without --simulate');
  }
  const env = { ...process.env, VIXD_SPEED: process.env.VIXD_SPEED || 'max' } as NodeJS.ProcessEnv;
  if (flags.kafka === undefined && !env.VIXD_KAFKA_BROKERS) {
    throw new InputError(
      'Give --kafka HOST:PORT. Without Kafka, vixd up --replay FILE replays a file.',
    );
  }
  const { onProgress, ...hints } = readOptionsOf(flags);
  const settings = readSettings(feedSettings, env, {
    ...hints,
    replay: files,
    kafkaBrokers: flags.kafka,
    speed: flags.speed,
    regime: flags.regime,
    seed: flags.seed,
  });
  const context = await withDesk(createContext(readSettings(commonSettings, env)));
  const pipe = settings.speed === 'max' && isPipeAlone(files) ? process.stdin : undefined;
  const patienceMs = flags.simulate ? undefined : PATIENCE_MS;
  const sink = await kafkaSink(context, settings, { patienceMs });
  const running = await startFeed(context, { ...settings, onProgress, pipe }, sink);
  if (!pipe) printFileReports(running.reports);

  const stop = (): void => void running.stop();
  process.once('SIGINT', stop).once('SIGTERM', stop);
  try {
    const count = (await running.finished).toLocaleString('en-US');
    if (pipe) printFileReports(running.reports);
    process.stderr.write(`Sent ${count} quotes to ${settings.kafkaTopic}.\n`);
  } finally {
    await running.stop();
  }
}

function isPipeAlone(files: string[]): boolean {
  if (files.length !== 1 || files[0] !== '-') return false;
  const input = fstatSync(process.stdin.fd);
  return input.isFIFO() || input.isSocket();
}
