import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { standardCalendar } from '@vixd/market';
import { eventually, lacksCommand, PROJECT_ROOT, startVixd } from '@vixd/testing';
import { expect, it, onTestFinished } from 'vitest';
import { launchBrowser, openPage, openView, readoutAt } from './browser.ts';
import { runGateway } from './running-gateway.ts';

const sampleFile = (name) => join(PROJECT_ROOT, 'data/sample', name);
const [FIRST, LAST] = ['2026-03-05T16:00:00.000Z', '2026-03-05T16:10:00.000Z'];

/** The sample market, as if real, with its 11:00 quotes at a time and with VIX at a level. */
function marketAt(ts, vix) {
  return readFileSync(sampleFile('market.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => ({ ...JSON.parse(line), origin: undefined }))
    .filter(({ kind, symbol }) => kind !== 'option' || symbol === 'VIX')
    .map((one) =>
      one.ts !== FIRST ? one : { ...one, ts, ...(one.kind === 'index' && { last: vix }) },
    )
    .map((event) => JSON.stringify(event))
    .join('\n');
}

/** A hundred closes, from 19.95 on the day before down to 10.05. */
function vixCloses() {
  let date = '2026-03-05';
  const rows = Array.from({ length: 100 }, (_, back) => {
    date = standardCalendar.previousTradingDay(date);
    return `${date},${(19.95 - back / 10).toFixed(2)}`;
  });
  return ['date,VIX', ...rows].join('\n');
}

it.skipIf(lacksCommand('redis-server', 'chromium'))(
  'goes back in time, overlays, ranks and follows profit, and says when there is no archive',
  async () => {
    const cwd = mkdtempSync(join(tmpdir(), 'vixd-past-'));
    const stops = [];
    onTestFinished(async () => {
      await Promise.all(stops.map((stop) => stop()));
      rmSync(cwd, { recursive: true });
    });
    writeFileSync(join(cwd, 'vix.csv'), vixCloses());
    async function record(ts, vix) {
      writeFileSync(join(cwd, 'day.jsonl'), marketAt(ts, vix));
      const sources = ['--replay', 'day.jsonl', '--archive', 'archive', '--history', 'vix.csv'];
      const book = ['--positions', sampleFile('positions.csv')];
      const daemon = startVixd(['up', '--port', '0', ...sources, ...book], {
        cwd,
        env: { VIXD_STALE_AFTER_SECONDS: '900' },
      });
      stops.push(() => daemon.stop());
      const [, url] = await daemon.printed(/Dashboard +(\S+?)\/?\n/);
      const records = await eventually(`the records of ${ts}`, async () => {
        const all = await (await fetch(`${url}/v1/records`)).json();
        const names = ['smiles:VIX', 'risk:main', 'context'];
        const hasFigures = (name) => all[name]?.asOf === ts && all[name].status !== 'unavailable';
        return names.every(hasFigures) && all['risk:main'].profit && all;
      });
      return { daemon, url, records };
    }
    const first = await record(FIRST, 17);
    await first.daemon.stop();
    const { url } = await record(LAST, 17.5);
    const browser = await launchBrowser();
    stops.push(() => browser.close());
    const { page, errors } = await openPage(browser, url);
    const shows = (selector, hasText, on = page) =>
      on.locator(selector, { hasText }).first().waitFor();

    await shows('#vix', /17\.50.*75th pctl of 100 days/);
    await shows('#context tr', /^VIX.*17\.5075th100/);
    const profit = Math.abs(first.records['risk:main'].profit.total).toLocaleString('en-US', {
      maximumFractionDigits: 0,
    });
    await openView(page, 'Risk');
    await eventually('the profit of 11:00', async () => {
      const readout = await readoutAt(page, 'profit-day', 0.02);
      return readout.includes('11:00:00') && readout.includes(`$${profit}`);
    });

    await page.getByLabel('Time in New York').focus();
    await page.keyboard.type('11:00');
    await page.keyboard.press('Enter');
    await shows('.banner.past', 'This is the past: Thu, Mar 5, 2026, 11:00:00 New York.');
    await page.waitForFunction(() => document.title.startsWith('Past: '));
    await eventually('the profit up to 11:00', async () =>
      (await readoutAt(page, 'profit-day', 0.98)).includes('11:00:00'),
    );
    await openView(page, 'Market');
    await shows('#vix', /17\.00.*70th pctl/);
    expect(page.url()).toBe(`${url}/?at=2026-03-05T16:00:00Z&view=market`);

    const shared = await openPage(browser, page.url());
    await shows('#vix', '17.00', shared.page);
    await shared.page.goto(`${url}/?at=2026-03-02T11:00`);
    await shows('.banner.past', /11:00:00 New York. The archive has nothing/, shared.page);
    expect(await shared.page.locator('#vix').isVisible()).toBe(false);
    await shared.page.goto(`${url}/?at=yesterday&overlay=2026-02-30`);
    await shows('#time-control', '“2026-02-30” is not shown', shared.page);
    await shows('.banner.past', 'The address names no time', shared.page);
    await shared.page.close();

    await page.locator(`.slider input[max="${Date.parse(LAST)}"]`).waitFor();
    await page.getByLabel('Time of day').press('ArrowRight');
    await shows('.banner.past', '11:01:00');
    await page.getByRole('combobox', { name: 'Overlay' }).selectOption('This moment');
    await page.getByRole('button', { name: 'Add' }).press('Enter');
    await page.getByRole('button', { name: 'Back to now' }).press('Enter');
    await page.locator('.banner.past').waitFor({ state: 'detached' });
    await shows('#vix', '17.50');
    await shows('#curve .legend', '1: Mar 05 11:00');
    expect(await readoutAt(page, 'curve', 0.01)).toMatch(/17\.50[^]*1: Mar 05 11:00.*\s17\.000/);
    await shows('#smile .legend', '1: Mar 05 11:00');
    expect(await readoutAt(page, 'smile', 0.5)).toMatch(/1: Mar 05 11:00.*\s\d+\.\d\d%/);
    await page.goBack();
    await shows('#vix', '17.00');
    await page.setViewportSize({ width: 390, height: 844 });
    await eventually('a page that fits a phone', () =>
      page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
    );
    expect(errors).toEqual([]);

    const bare = await runGateway();
    stops.push(bare.stop);
    await page.goto(`${bare.url}/?view=operations`);
    await shows('#time-control', 'vixd up --archive DIR');
  },
  600_000,
);
