import type { RecordSet } from '@vixd/records';
import type { Settings } from '@vixd/service';
import { openRedis, redisOptions } from '@vixd/store';
import { readRecords, subscribe } from '@vixd/subscriber';
import type { Command } from 'commander';
import { daemonSettings } from '../daemon/private-password.ts';
import { LiveScreen } from '../live-screen.ts';
import { printable } from '../output.ts';
import { headlinesLine, headlinesReport } from '../reports/headlines.ts';

const [REDRAW_EVERY_MS, LINE_EVERY_MS] = [500, 1000];

interface Display {
  everyMs: number;
  show: (records: RecordSet, isConnected: boolean) => void;
  close: () => void;
}

export function addWatchCommand(program: Command): void {
  program
    .command('watch')
    .description("follow a running daemon's headline figures in the terminal")
    .option('--redis <url>', "the daemon's Redis (default: VIXD_REDIS_URL)")
    .option('--once', 'print the figures once and exit')
    .action(async (flags: { redis?: string; once?: boolean }) => {
      const settings = await daemonSettings(flags.redis);
      // A wrong address fails at once. Only a Redis that has answered is waited for.
      const redis = await openRedis(settings);
      const records = await readRecords(redis).finally(() => redis.disconnect());
      if (flags.once) print(headlinesReport(records, Date.now()));
      else await follow(settings, process.stdout.isTTY ? screen() : log());
    });
}

async function follow(settings: Settings, display: Display): Promise<void> {
  let isConnected: boolean | undefined;
  const subscription = subscribe({
    redis: redisOptions(settings),
    onRecord: () => undefined,
    onConnection: (connected) => (isConnected = connected),
  });
  const timer = setInterval(() => {
    if (isConnected === undefined) return;
    const names = subscription.names().sort();
    const records = Object.fromEntries(names.map((name) => [name, subscription.get(name)]));
    display.show(records as RecordSet, isConnected);
  }, display.everyMs);
  await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  clearInterval(timer);
  subscription.close();
  display.close();
}

function screen(): Display {
  const live = new LiveScreen(process.stdout);
  return {
    everyMs: REDRAW_EVERY_MS,
    show(records, isConnected) {
      const warning = isConnected ? [] : ['DISCONNECTED from Redis. Trying again.', ''];
      live.show([...warning, ...headlinesReport(records, Date.now())]);
    },
    close: () => live.close(),
  };
}

/** Into a pipe or a file goes a line for each change. */
function log(): Display {
  let last = '';
  return {
    everyMs: LINE_EVERY_MS,
    show(records, isConnected) {
      const line = `${isConnected ? '' : 'DISCONNECTED  '}${headlinesLine(records)}`;
      if (line !== last) print([line]);
      last = line;
    },
    close: () => undefined,
  };
}

function print(lines: string[]): void {
  process.stdout.write(`${lines.map(printable).join('\n')}\n`);
}
