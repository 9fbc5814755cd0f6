import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lacksCommand, PROJECT_ROOT, TestProcess } from '@vixd/testing';
import { watchUsage } from '../load/process-usage.ts';
import { againstTarget, printTable } from '../report.ts';
import { pageBytes } from '../start/page-bytes.ts';
import { releasedCommand } from '../start/release.ts';

/** The timed span holds one round of every job. */
const [WARM_UP_MS, TIMED_MS] = [45_000, 60_000];
const TARGETS = { processor: 2, bytes: 10 };

interface Start {
  cores: number;
  megabytes: number;
  views: [view: string, bytes: number][];
}

/** What `npm start` costs on its embedded Redis, and what it sends to a page, beside the release. */
export async function benchStart(): Promise<void> {
  if (lacksCommand('chromium')) return;
  const today = join(PROJECT_ROOT, 'dist/vixd.js');
  // Side by side, so that both meet the machine at one speed.
  const [release, same] = await Promise.all([
    measure(releasedCommand(), 'VIX,VXX', true),
    measure(today, 'VIX,VXX', false),
  ]);
  const whole = await measure(today, 'all', true);

  const row = (name: string, { cores, megabytes }: Start, ratio = ''): string[] => [
    name,
    cores.toFixed(2),
    megabytes.toFixed(0),
    ratio,
  ];
  printTable(
    ['npm start, with no page open', 'share of a core', 'MB', 'times less'],
    [
      row('the release', release),
      row(
        'today, on the same quotes',
        same,
        againstTarget(release.cores / same.cores, TARGETS.processor),
      ),
      row('today, with SPX and every ETP', whole),
    ],
  );
  const [[, before]] = release.views;
  printTable(
    ['an open page', 'kB/s', 'times less'],
    [
      ['the release', (before / 1000).toFixed(0), ''],
      ...whole.views.map(([view, bytes]) => [
        view.replace(/\s+/g, ' '),
        (bytes / 1000).toFixed(0),
        againstTarget(before / bytes, TARGETS.bytes),
      ]),
    ],
  );
}

async function measure(command: string, options: string, hasPage: boolean): Promise<Start> {
  const args = [command, 'up', '--port', '0', '--redis', 'embedded'];
  const env = { VIXD_SIMULATED_OPTIONS: options };
  const daemon = new TestProcess(process.execPath, args, { env });
  try {
    const [, url] = await daemon.printed(/Dashboard +(\S+)/);
    await sleep(WARM_UP_MS);
    const use = watchUsage(daemon.child.pid);
    await sleep(TIMED_MS);
    return { ...use(), views: hasPage ? await pageBytes(url) : [] };
  } finally {
    await daemon.stop();
  }
}
