import { lacksCommand } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  deskOn,
  MARCH,
  TUESDAY,
  vixQuotes,
} from '../../../packages/portfolio/test/flat-markets.ts';
import { colouredPixels, launchBrowser, openPage, openView } from './browser.ts';
import { runGateway } from './running-gateway.ts';

const VIX = `VIX:${MARCH}`;
const QUOTES = vixQuotes(TUESDAY);
const callAt = (strike) => QUOTES.find((one) => one.strike === strike && one.right === 'C');

const shows = (page, panel, label, text) =>
  page
    .locator(`#${panel} .facts div`, { hasText: label })
    .getByText(text, { exact: true })
    .waitFor();
const legsIn = (page) => new URL(page.url()).searchParams.getAll('leg');

async function type(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press('Enter');
}

describe.skipIf(lacksCommand('redis-server', 'chromium'))('the ticket', () => {
  let browser, gateway;

  beforeAll(async () => {
    [browser, gateway] = await Promise.all([launchBrowser(), runGateway()]);
    const { records } = await deskOn(QUOTES);
    for (const [name, record] of Object.entries(records)) await gateway.publish(name, record);
  });
  afterAll(() => browser?.close().then(gateway.stop));

  it('prices a typed spread, follows its edits, and survives a reload', async () => {
    const { page, errors } = await openPage(browser, `${gateway.url}/?view=trade`);
    await type(page, 'Legs to add', `buy 10 ${VIX}:20/23c`);
    await shows(page, 'ticket', 'Bid', (callAt(20).bid - callAt(23).ask).toFixed(3));
    await shows(page, 'ticket', 'Ask', (callAt(20).ask - callAt(23).bid).toFixed(3));

    await type(page, 'Your price of leg 1', '2');
    await type(page, 'Your price of leg 2', '1.25');
    await shows(page, 'payoff', 'Break-even', '20.75');
    await shows(page, 'payoff', 'Largest gain', '$2,250');
    await shows(page, 'payoff', 'Largest loss', '$750');
    await expect
      .poll(() => colouredPixels(page, 'payoff'), { timeout: 60_000 })
      .toBeGreaterThan(200);

    await type(page, 'Quantity of leg 2', 'lots');
    await page.getByText('Not a number above 0, so 10 stands.').waitFor();
    await type(page, 'Quantity of leg 2', '20');
    await shows(page, 'payoff', 'Largest loss', 'unbounded');
    await shows(page, 'ticket', 'Credit for 10', '$500');

    await openView(page, 'Market');
    await page.reload();
    await openView(page, 'Trade');
    await shows(page, 'payoff', 'Break-even', '26.50');
    expect(legsIn(page)).toEqual([`10 ${VIX}:20C@2`, `-20 ${VIX}:23C@1.25`]);
    expect(errors).toEqual([]);
    await page.close();
  });

  it('keeps both prices of a contract that is bought and sold', async () => {
    const { page } = await openPage(browser, `${gateway.url}/?view=trade`);
    await type(page, 'Legs to add', `2 ${VIX}:20C@2, -1 ${VIX}:20C@3`);
    await shows(page, 'payoff', 'Break-even', '21.00');
    await page.close();
  });

  it('takes a structure from the menus, and says why it refuses a mistyped one', async () => {
    const { page } = await openPage(browser, `${gateway.url}/?view=trade`);
    await type(page, 'Legs to add', `${VIX}:20:stradle`);
    await page
      .getByRole('alert')
      .getByText(/style is a ratio such as 1x2/)
      .waitFor();

    await page.getByLabel('Structure', { exact: true }).selectOption('Straddle');
    await page.getByRole('button', { name: 'Add', exact: true }).press('Enter');
    await shows(page, 'payoff', 'Largest gain', 'unbounded');
    await page.getByRole('button', { name: 'Reverse' }).press('Enter');
    await shows(page, 'payoff', 'Largest loss', 'unbounded');
    expect(legsIn(page)).toEqual([`-1 ${VIX}:20P`, `-1 ${VIX}:20C`]);
    await page.close();
  });

  it('keeps its legs and its price in sight beside the chains', async () => {
    const { page } = await openPage(browser, `${gateway.url}/?view=chains&leg=2+${VIX}:20/23C`);
    const strip = page.getByRole('complementary', { name: 'On the ticket' });
    await strip.getByRole('button', { name: `Remove ${VIX}:23C` }).press('Enter');
    await strip.getByText(`Bid ${callAt(20).bid.toFixed(3)}`).waitFor();
    expect(legsIn(page)).toEqual([`2 ${VIX}:20C`]);
    await page.close();
  });

  it('serves the legs and the payoff as CSV', async () => {
    const csv = async (table) => {
      const query = `leg=-2+${VIX}:20C@1&format=csv&table=${table}`;
      return (await fetch(`${gateway.url}/v1/calculations/structure?${query}`)).text();
    };
    expect(await csv('legs')).toContain(`\n${VIX}:20C,VIX ${MARCH} 20 call,-2,100,`);
    expect(await csv('payoff')).toMatch(/\nVX 2026-03-18,20,[^,]+,2026-03-18,200,.*,ok,/);
  });

  it('opens a shared address, and shows a missing side as unknown', async () => {
    const address = `${gateway.url}/?view=trade&leg=1+${VIX}:20/21.3C&leg=oops`;
    const { page } = await openPage(browser, address);
    await shows(page, 'ticket', 'Bid', 'unknown');
    await page
      .getByRole('alert')
      .getByText(/Left out.*oops/)
      .waitFor();
    await page.getByRole('button', { name: `Remove ${VIX}:21.3C` }).press('Enter');
    await shows(page, 'ticket', 'Bid', callAt(20).bid.toFixed(3));
    await page.close();
  });
});
