import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { familyOf, tableNames } from '@vixd/records';
import { eventually, lacksCommand, PROJECT_ROOT, startVixd } from '@vixd/testing';
import { parse } from 'csv-parse/sync';
import { expect, it, onTestFinished } from 'vitest';
import { launchBrowser, openPage, openView } from './browser.ts';

const TOKEN = 'a-token-of-sufficient-length';
const TIME = '2026-03-05T16:00:00.000Z';
const sample = (name) => join(PROJECT_ROOT, 'data/sample', name);

/** For each view, links that must be among those that it shows. */
const LINKS = {
  Market: ['curve?format=csv', 'etp?format=csv'],
  Volatility: ['analytics?format=csv&table=smiles', 'local-vol:VIX?format=csv'],
  Risk: ['format=csv&table=grid', 'format=csv&table=hedges', 'risk?format=csv&table=limits'],
  Operations: ['status?format=csv&table=fits'],
};

it.skipIf(lacksCommand('redis-server', 'chromium'))(
  "downloads each of the page's tables with its session, at present and in the past",
  async () => {
    const cwd = mkdtempSync(join(tmpdir(), 'vixd-downloads-'));
    const flags = ['--replay', sample('market.jsonl'), '--positions', sample('positions.csv')];
    const daemon = startVixd(['up', '--port', '0', '--archive', 'archive', ...flags], {
      cwd,
      env: { VIXD_TOKEN: TOKEN, VIXD_STALE_AFTER_SECONDS: '900' },
    });
    const browser = await launchBrowser();
    onTestFinished(async () => {
      await Promise.all([browser.close(), daemon.stop()]);
      rmSync(cwd, { recursive: true });
    });
    const [, url] = await daemon.printed(/Dashboard +(http:\/\/[\d.:]+)/);
    const get = (path) =>
      fetch(`${url}/v1/${path}`, { headers: { authorization: `Bearer ${TOKEN}` } });
    const records = await eventually('the scenarios', async () => {
      const all = await (await get('records')).json();
      // The replay pauses at the previous close, which has figures too.
      const isToday = ['curve', 'smiles:VIX', 'risk:main'].every(
        (name) => all[name]?.asOf === TIME,
      );
      return isToday && all['risk:main'].scenarios && all.analytics?.vvix && all;
    });

    for (const name of Object.keys(records)) {
      for (const table of tableNames(familyOf(name))) {
        const response = await get(`records/${name}?format=csv&table=${table}`);
        const [header] = parse(await response.text());
        expect(header.slice(-4, -1), `${name} ${table}`).toEqual(['asOf', 'status', 'origin']);
      }
    }

    const calculated = (question) =>
      eventually(question, async () => {
        const response = await get(`calculations/${question}&format=csv`);
        const isFile = response.headers.has('content-disposition');
        return isFile && parse(await response.text(), { columns: true });
      });
    const leg = `leg=${encodeURIComponent('-2 VXJ6')}`;
    const delta = (await calculated(`what-if?${leg}`)).find(({ name }) => name === 'Delta');
    expect(+delta.change).toBeCloseTo(-2000, 6);
    expect(await calculated(`structure?${leg}`)).toMatchObject([
      { quantity: '-2', multiplier: '1000', asOf: TIME, origin: 'simulated' },
    ]);

    const { page } = await openPage(browser, `${url}/#token=${TOKEN}`);
    const linkTo = (end) => page.locator(`a.download[href$="${end}"]`).first();
    async function download(end) {
      const [file] = await Promise.all([page.waitForEvent('download'), linkTo(end).click()]);
      expect(file.suggestedFilename()).toMatch(/^vixd-.+-\d{8}T\d{6}Z\.csv$/);
      return parse(readFileSync(await file.path()), { columns: true, bom: true });
    }
    for (const [view, expected] of Object.entries(LINKS)) {
      await openView(page, view);
      for (const end of expected) await linkTo(end).waitFor();
      const links = page.locator('a.download[href^="v1/records/"]');
      const all = await links.evaluateAll((found) => found.map((a) => a.getAttribute('href')));
      // Chromium drops downloads beyond ten a second.
      for (const href of all) await download(href).then(() => page.waitForTimeout(150));
    }

    await openView(page, 'Risk');
    const positions = await download('risk:main?format=csv');
    expect(positions.map(({ symbol, quantity }) => [symbol, +quantity])).toEqual(
      records['risk:main'].positions.map(({ symbol, quantity }) => [symbol, quantity]),
    );

    const past = `archive/records/curve?format=csv&at=${encodeURIComponent('2026-03-05T16:00:00Z')}`;
    await eventually('the archived curve', async () => {
      const response = await get(past);
      return response.ok && parse(await response.text()).length > records.curve.points.length;
    });
    expect((await (await get(`${past}&table=none`)).json()).error).toContain('points, summary');
    await page.goto(`${url}/?at=2026-03-05T16:00:00Z&view=market`);
    expect(await download(past)).toEqual(
      expect.arrayContaining(
        records.curve.points.map(({ expiry }) => expect.objectContaining({ expiry, asOf: TIME })),
      ),
    );
  },
  600_000,
);
