import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Calendar, formatEvent } from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';
import { eventually, freePort, lacksCommand, startVixd } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  colouredPixels,
  launchBrowser,
  openPage,
  openView,
  pictureOf,
  readoutAt,
} from './browser.ts';

const START = Date.parse('2026-03-05T15:00:00Z');
const CHARTS = [
  ['smile', 'Volatility'],
  ['surface', 'Volatility'],
  ['models', 'Models'],
  ['curve', 'Market'],
  ['term-structure', 'Market'],
];

/** The browser itself logs each request that finds no server. No page can prevent that. */
const NO_SERVER =
  /net::ERR_(CONNECTION_(REFUSED|RESET)|INCOMPLETE_CHUNKED_ENCODING|EMPTY_RESPONSE)/;

function writeReplay(path, seconds) {
  const options = { seed: 1, regime: 'calm', start: START, calendar: new Calendar() };
  const market = new SimulatedMarket(options);
  const quotes = market.opening();
  for (let second = 1; second <= seconds; second += 1) {
    quotes.push(...market.advanceTo(START + 1000 * second));
  }
  writeFileSync(path, quotes.map(formatEvent).join('\n'));
}

// One page stays open throughout, so these tests run in order.
describe.skipIf(lacksCommand('redis-server', 'chromium'))('the page on a running daemon', () => {
  let folder, port, browser, daemon, page, errors, requests;

  async function replay(file, speed, env = {}) {
    const flags = ['--replay', join(folder, file), '--speed', speed, '--port', `${port}`];
    daemon = startVixd(['up', ...flags, '--positions', join(folder, 'positions.csv')], { env });
    await daemon.printed(new RegExp(`http://127.0.0.1:${port}`));
  }

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'vixd-page-'));
    writeReplay(join(folder, 'long.jsonl'), 600);
    writeReplay(join(folder, 'short.jsonl'), 2);
    writeFileSync(join(folder, 'positions.csv'), 'symbol,quantity,book\nVXX,-1000,carry\n');
    [port, browser] = await Promise.all([freePort(), launchBrowser()]);
    await replay('long.jsonl', '1');
    ({ page, errors, requests } = await openPage(browser, `http://127.0.0.1:${port}`));
  });

  afterAll(async () => {
    await Promise.all([browser?.close(), daemon?.stop()]);
    rmSync(folder, { recursive: true, force: true });
  });

  it.each(CHARTS)('fills the %s chart from a replay', async (panel, view) => {
    await openView(page, view);
    await eventually('a drawing', async () => (await colouredPixels(page, panel)) > 200);
    expect(await readoutAt(page, panel, 0.5)).toMatch(/\d\.\d/);
  });

  it('fills the tables, and draws the joint fit beside the local one', async () => {
    await page.locator('#products tr', { hasText: /VXX.*\d\.\d\d%/ }).waitFor();
    await openView(page, 'Risk');
    await page.locator('#positions tr', { hasText: '−1,000' }).waitFor();
    await page.locator('#risk .scenario-grid').waitFor();
    await openView(page, 'Operations');
    await page.locator('#operations', { hasText: /Accepted\s*[1-9]/ }).waitFor();
    await openView(page, 'Market');
    await page
      .locator('#smile .legend')
      .getByText(/^Joint/)
      .first()
      .waitFor();
  });

  it('updates its figures and charts in place', async () => {
    const canvas = await page.locator('#fair-value canvas').elementHandle();
    const picture = await pictureOf(page, 'fair-value');
    const time = await page.locator('.market-time time').innerText();
    await page.locator('.market-time time', { hasNotText: time }).waitFor();
    await eventually('a redrawing', async () => (await pictureOf(page, 'fair-value')) !== picture);
    expect(await canvas.evaluate((element) => element.isConnected)).toBe(true);
  });

  it('redraws for the other theme, and fits a phone', async () => {
    await page.getByRole('button', { name: 'Switch to the light theme' }).click();
    await page.locator('html[data-theme=light]').waitFor();
    await page.setViewportSize({ width: 375, height: 800 });
    await eventually('a narrow page', () =>
      page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
    );
    await eventually('a drawing', async () => (await colouredPixels(page, 'curve')) > 200);
    await page.setViewportSize({ width: 1440, height: 900 });
  });

  it('has logged no error, and loaded nothing from elsewhere', () => {
    expect(errors).toEqual([]);
    expect(new Set(requests.map((url) => new URL(url).host))).toEqual(
      new Set([`127.0.0.1:${port}`]),
    );
  });

  it('notices a daemon that is frozen with its sockets open, and carries on after', async () => {
    daemon.child.kill('SIGSTOP');
    await page.getByRole('status').getByText('Disconnected').waitFor();
    daemon.child.kill('SIGCONT');
    await page.locator('#vix[data-status=ok]').waitFor();
  });

  it('says that it is disconnected when the daemon stops', async () => {
    await daemon.stop();
    await page.getByRole('status').getByText('Disconnected').waitFor();
    expect(await page.locator('.tile:not([data-status=stale])').count()).toBe(0);
  });

  it('says that the replay has ended, and stays readable', async () => {
    await replay('short.jsonl', 'max', { VIXD_STALE_AFTER_SECONDS: '2' });
    await page.getByRole('status').getByText('Connected', { exact: true }).waitFor();
    await page
      .locator('#curve[data-status=stale] summary', { hasText: 'replay has ended' })
      .waitFor();
    await page.locator('#vix[data-status=stale]').waitFor();
    await page.getByRole('alert').getByText('replay has ended').waitFor();
    for (const figure of ['#curve > .body', '#vix strong']) {
      const opacity = await page.locator(figure).evaluate((one) => getComputedStyle(one).opacity);
      expect(opacity).toBe('1');
    }
  });

  it('recovers from a restart by itself, with no error of its own', async () => {
    await daemon.stop();
    await replay('long.jsonl', '1');
    await page.locator('#vix[data-status=ok]').waitFor();
    await page.locator('#smile:not([data-status=stale]) canvas').waitFor();
    await page.locator('.banner').waitFor({ state: 'detached' });
    expect(errors.filter((error) => !NO_SERVER.test(error))).toEqual([]);
  });
});
