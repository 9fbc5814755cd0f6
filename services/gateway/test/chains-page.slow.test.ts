import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, lacksCommand, PROJECT_ROOT, runVixd } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { launchBrowser, openPage, openView } from './browser.ts';
import { runGateway } from './running-gateway.ts';

const RICH = 'VIX:2026-04-15:22C';

describe.skipIf(lacksCommand('redis-server', 'chromium'))('the chains view', () => {
  let browser, gateway, rich;

  beforeAll(async () => {
    const lines = readFileSync(join(PROJECT_ROOT, 'data/sample/market.jsonl'), 'utf8')
      .trim()
      .split('\n');
    const call = lines
      .map((line) => JSON.parse(line))
      .findLast((one) => one.expiry === '2026-04-15' && one.strike === 22 && one.right === 'C');
    rich = { ...call, bid: +(call.bid + 0.5).toFixed(2), ask: +(call.ask + 0.5).toFixed(2) };
    const input = [...lines, JSON.stringify(rich)].join('\n');
    const { stdout } = await runVixd(['calibrate', '-', '--json'], { input });
    [browser, gateway] = await Promise.all([launchBrowser(), runGateway()]);
    const records = Object.entries(JSON.parse(stdout));
    for (const [name, record] of records) await gateway.publish(name, record);
    await eventually('the last record', async () => {
      return (await fetch(`${gateway.url}/v1/records/${records.at(-1)[0]}`)).ok;
    });
  });

  afterAll(async () => {
    await browser?.close();
    await gateway?.stop();
  });

  const legsOf = (page) => new URL(page.url()).searchParams.getAll('leg');
  const focusOn = (page, name) =>
    page.getByRole('button', { name }).and(page.locator(':focus')).waitFor();

  it('leads from the ranking to a chain, and from its quotes to the ticket, by keyboard', async () => {
    const { page, errors } = await openPage(browser, gateway.url);
    await openView(page, 'Chains');
    const ranked = page.locator('#edges tbody tr');
    await ranked.waitFor();
    expect(await ranked.innerText()).toMatch(/VIX Apr 15 ’26 22C[^]*rich\? \$4\d/);

    await ranked.getByRole('link').press('Enter');
    await focusOn(page, `Sell the 22 call at ${rich.bid.toFixed(2)}`);
    expect(await page.locator('#quote-detail').innerText()).toMatch(
      /leaves \$4\d .*rich. It is degraded/,
    );
    expect(await page.locator('#chain table [tabindex="0"]').count()).toBe(1);
    expect(await page.locator('#chain table button:not([tabindex])').count()).toBe(0);
    await page.keyboard.press('Enter');
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('ArrowRight');
    await focusOn(page, 'Buy the 23 call');
    await page.keyboard.press('Enter');
    await page.getByRole('link', { name: 'Open the ticket: 2 legs' }).waitFor();
    expect(legsOf(page)).toEqual([
      `-1 ${RICH}@${rich.bid}`,
      expect.stringMatching(/^1 VIX:2026-04-15:23C@/),
    ]);

    for (const [panel, file, row] of [
      ['#chain', 'chain-VIX-2026-04-15', 'VIX:2026-04-15:23P,VIX,VIX,2026-04-15,23,P,'],
      ['#edges', 'edges', `${RICH},VIX,VIX,2026-04-15,22,C,${rich.bid},${rich.ask},`],
    ]) {
      const downloading = page.waitForEvent('download');
      await page.locator(panel).getByRole('link', { name: 'as CSV' }).click();
      const download = await downloading;
      expect(download.suggestedFilename()).toMatch(new RegExp(`^vixd-${file}-2026\\w+\\.csv$`));
      const text = readFileSync(await download.path(), 'utf8');
      expect(text).toMatch(/^\uFEFFinstrument,symbol,root,expiry,strike,right,bid,ask,model,/);
      expect(text).toContain(`\r\n${row}`);
    }
    expect(errors).toEqual([]);
    await page.close();
  });

  it('shows one right at a time on a phone, and says when a chain is gone', async () => {
    const { page } = await openPage(browser, `${gateway.url}/?view=chains&chain=VXX:2020-01-17`);
    await page.setViewportSize({ width: 390, height: 800 });
    await page.getByText('VXX:2020-01-17 is not quoted. This is VXX:2026-').waitFor();
    await page.getByRole('button', { name: 'Puts', exact: true }).click();
    await page
      .getByRole('button', { name: /^Buy the .* call/ })
      .first()
      .waitFor({ state: 'detached' });
    await page
      .getByRole('button', { name: /^Buy the .* put/ })
      .last()
      .click();
    await page.getByRole('link', { name: 'Open the ticket: 1 leg' }).waitFor();
    expect(legsOf(page)).toEqual([expect.stringMatching(/^1 VXX:2026-.*P@/)]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    await page.close();
  });

  it('refuses a chain that is not quoted, as CSV too', async () => {
    const response = await fetch(
      `${gateway.url}/v1/calculations/chain?root=SPX&expiry=x&format=csv`,
    );
    expect(response.status).toBe(400);
    expect((await response.json()).error).toMatch(/^No SPX options .* VIX and VXX/);
  });
});
