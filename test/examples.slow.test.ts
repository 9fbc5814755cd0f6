// Runs the manual's commands as they are printed, in a folder that holds only the shipped data.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lacksCommand, PROJECT_ROOT, startVixd, TestProcess } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { examplesOf, linesMissing, PAGES } from './manual.ts';

const TUTORIAL = 'docs/tutorial.md';
const VIXD = /^(npx )?vixd /;
const ADDRESS = /(http|redis):\/\/127\.0\.0\.1:\d+/g;

function newFolder() {
  const cwd = mkdtempSync(join(tmpdir(), 'vixd-examples-'));
  cpSync(join(PROJECT_ROOT, 'data'), join(cwd, 'data'), { recursive: true });
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  return cwd;
}

/** What is wrong with one run of an example: nothing, if it ends well and prints what is shown. */
async function faultsOf({ command, shown }, cwd) {
  const line = command.replace(VIXD, '"$NODE" "$ENTRY" ');
  const env = { NODE: process.execPath, ENTRY: join(PROJECT_ROOT, 'dist/vixd.js') };
  const shell = new TestProcess('bash', ['-o', 'pipefail', '-c', `{ ${line}\n} 2>&1`], {
    cwd,
    env,
  });
  const code = await shell.exited;
  const faults = linesMissing(shown, shell.stdout).map((text) => `It did not print: ${text}`);
  if (code !== 0) faults.push(`It exited with ${code}.`);
  return faults.length > 0 ? [command, ...faults, shell.stdout].join('\n') : '';
}

/** Leaves the daemon running, on a free port, and gives its addresses by their scheme. */
async function startDaemon({ command, shown }, cwd) {
  const daemon = startVixd([...command.replace(VIXD, '').split(' '), '--port', '0'], { cwd });
  onTestFinished(async () => expect(await daemon.stop('SIGINT')).toBe(0));
  const [, http, redis] = await daemon.printed(/Dashboard +(\S+)\s+Redis +(\S+)\s/);
  expect(linesMissing(shown, daemon.stdout)).toEqual([]);
  return { http, redis };
}

describe.skipIf(lacksCommand('curl'))('the tutorial', () => {
  it('works from its first command to its last', async () => {
    const [cwd, examples] = [newFolder(), examplesOf(TUTORIAL)];
    const start = examples.findIndex(({ command }) => command.startsWith('npx vixd up '));
    expect(start).toBeGreaterThan(0);
    for (const example of examples.slice(0, start)) expect(await faultsOf(example, cwd)).toBe('');

    const addresses = await startDaemon(examples[start], cwd);
    for (const { command, shown } of examples.slice(start + 1)) {
      const example = { command: command.replace(ADDRESS, (_, kind) => addresses[kind]), shown };
      // The daemon is still starting, and the replay has yet to reach its last quotes.
      await expect.poll(() => faultsOf(example, cwd), { interval: 1000, timeout: 60_000 }).toBe('');
    }
  });
});

describe('the examples that read the shipped data print what is shown', () => {
  const readsData = ({ command }) => VIXD.test(command) && command.includes(' data/');
  const preparesFile = ({ command }) => /^(echo|cp) .+\.(jsonl|csv|yml)$/.test(command);
  const pages = PAGES.filter((page) => page !== TUTORIAL && examplesOf(page).some(readsData));

  it.each(pages)('in %s', async (page) => {
    const cwd = newFolder();
    for (const example of examplesOf(page).filter((one) => readsData(one) || preparesFile(one))) {
      expect(await faultsOf(example, cwd)).toBe('');
    }
  });
});
