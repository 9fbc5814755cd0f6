import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { eventually, lacksCommand } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launchBrowser, openPage, openView, subscribedTo } from './browser.ts';
import { runGateway } from './running-gateway.ts';

const POINTS = [
  { expiry: '2021-05-19', t: 0.063, forward: 20 },
  { expiry: '2021-06-16', t: 0.14, forward: 21.5 },
  { expiry: '2021-07-21', t: 0.236, forward: 21.07 },
  { expiry: '2021-09-15', t: 0.389, forward: 23 },
].map((point) => ({ ...point, theta: 25, source: 'future', monthly: true }));
const CURVE = { spot: 17.25, spotSource: 'index', index: 17.25, meanReversion: 4, points: POINTS };

const limit = (name, subject, fields) => ({
  ...{ limit: name, figure: 'vega', subject, value: 10, min: null, max: 50, breached: false },
  ...fields,
});
const book = (name, fields = {}) => ({
  ...{ book: name, positions: [], limits: [], delta: [], hedges: [], vegaByExpiry: [] },
  ...{ value: 1234, netDelta: 50, smileDynamics: 'sticky-moneyness', ...fields },
});

/** Serves the gateway under /desk/, and nothing else. */
async function proxyOf(target: string) {
  const server = createServer(({ url, headers }, response) => {
    if (!url.startsWith('/desk/')) return void response.writeHead(404).end();
    const onward = request(target + url.slice('/desk'.length), { headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    onward.on('error', () => response.destroy()).end();
    response.on('close', () => onward.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/desk/`;
}

describe.skipIf(lacksCommand('redis-server', 'chromium'))('the views', () => {
  let browser;
  beforeAll(async () => (browser = await launchBrowser()));
  afterAll(() => browser.close());

  async function show(records, addressOf = async (url) => url) {
    const gateway = await runGateway();
    for (const [name, fields] of Object.entries(records)) await gateway.publish(name, fields);
    await eventually('the records', async () => {
      return Object.keys(await gateway.json('/v1/records')).length === Object.keys(records).length;
    });
    const opened = await openPage(browser, await addressOf(gateway.url));
    onTestFinished(() => opened.page.close().then(gateway.stop));
    const shows = (selector, hasText) => opened.page.locator(selector, { hasText }).waitFor();
    return { gateway, shows, ...opened };
  }

  it('keep their addresses through reloads, Back and Forward, under a proxy’s prefix', async () => {
    const { page, shows, errors } = await show(
      { curve: CURVE, 'risk:a, b': book('a, b', { value: 777 }), 'risk:total': book('total') },
      async (url) => `${await proxyOf(url)}?mine=a+b%26c&overlay=2021-04-23`,
    );
    const first = page.url();
    await shows('#vix', '17.25');
    await openView(page, 'Risk');
    await page.getByRole('button', { name: 'a, b', exact: true }).click();
    await shows('#risk .facts', '$777');
    expect(page.url()).toBe(`${first}&view=risk&book=a%2C%20b`);
    await page.reload();
    await shows('#risk .facts', '$777');
    await page.goBack();
    await shows('#vix', '17.25');
    await page.goForward();
    await shows('#risk .facts', '$777');

    await page.goto(`${first}&view=risk&book=gone`);
    await shows('#risk', 'There is no book named “gone”');
    await page.goto(`${first}&view=greeks`);
    await shows('.banner', 'There is no view named “greeks”');
    expect(errors).toEqual([]);
  });

  it('take only what they show, know the state of the rest, and rest when hidden', async () => {
    const { gateway, page, shows, requests } = await show({
      curve: CURVE,
      'smiles:VXX': { slices: [] },
      'etp:VXX': { symbol: 'VXX', leverage: 1, holdings: [] },
      'risk:carry': book('carry'),
      'risk:total': book('total'),
    });
    await shows('#vix', '17.25');
    await openView(page, 'Risk');
    await shows('#risk .facts', '$1,234');
    expect(subscribedTo(requests)).toEqual(['alerts', 'risk:total', 'status']);
    await gateway.publish('smiles:VXX', { slices: [], status: 'degraded', reasons: ['Wide.'] });
    await shows('.chips .degraded', 'VXX smile');
    await shows('.chips .ok', 'VXX fair value');

    const hide = (value) =>
      page.evaluate((hidden) => {
        Object.defineProperty(document, 'hidden', { value: hidden, configurable: true });
        document.dispatchEvent(new Event('visibilitychange'));
      }, value);
    await hide(true);
    await eventually('no stream', async () =>
      /^vixd_gateway_event_streams\S* 0$/m.test(
        await (await fetch(`${gateway.url}/metrics`)).text(),
      ),
    );
    await gateway.publish('risk:total', book('total', { value: 4321 }));
    await hide(false);
    await shows('#risk[data-status=ok] .facts', '$4,321');
  });

  it('keep every book’s breaches and unknown limits in sight, and risk on the first screen', async () => {
    const stop = limit('Stop loss', 'carry', { value: 90, breached: true });
    const alert = { id: '1', at: '2026-01-05T15:00:00Z', state: 'breached', message: 'High.' };
    const { gateway, page, shows } = await show({
      curve: CURVE,
      alerts: { active: [{ ...limit('VIX cap', 'VIX'), ...alert }], recent: [] },
      'risk:total': book('total'),
      'risk:carry': book('carry', { limits: [stop] }),
      'risk:tail': book('tail', { limits: [limit('Vega', 'tail', { unknown: 'no price' })] }),
    });
    const isInSight = (selector) =>
      page.locator(selector).evaluate((element) => {
        const { top, bottom, left } = element.getBoundingClientRect();
        const isOnTop = element.contains(document.elementFromPoint(left + 9, top + 9));
        return isOnTop && bottom <= innerHeight;
      });
    await page.setViewportSize({ width: 390, height: 844 });
    await page.getByRole('navigation').waitFor();
    for (const view of await page.getByRole('navigation').getByRole('link').allInnerTexts()) {
      await openView(page, view);
      await shows('.breaches', /2 limits breached.*1 unknown.*VIX cap.*Stop loss.*Vega \(tail\)/);
      await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
      expect([view, await isInSight('.breaches')]).toEqual([view, true]);
    }
    for (const [width, height] of [
      [390, 844],
      [1366, 768],
    ]) {
      await page.setViewportSize({ width, height });
      await openView(page, 'Risk');
      await shows('#risk .facts', '$1,234');
      expect(await isInSight('#risk .facts')).toBe(true);
    }
    await page.locator('.breaches').press('Enter');
    await shows('#alerts:focus tr', /Stop loss\s*breached\s*carry/);

    await gateway.publish('alerts', { active: [], recent: [] });
    for (const name of ['carry', 'tail']) await gateway.publish(`risk:${name}`, book(name));
    await page.locator('.breaches').waitFor({ state: 'detached' });
  });

  it('give each month’s contango and skew, and work by keyboard alone', async () => {
    const measures = {
      expiry: '2021-05-19',
      t: 0.063,
      atmVol: 0.85,
      riskReversal: 0.31,
      skew: 1.2,
    };
    const { page, shows } = await show({
      curve: CURVE,
      analytics: { vvixTerms: [], smiles: { VIX: [measures], VXX: [] }, arbitrages: [] },
    });
    // 21.5 / 20 and 21.07 / 21.5. August is missing, so September has no month before it.
    await shows('#months tr', /Jun 16.*\+1\.50\+7\.50%\+4\.25/);
    await shows('#months tr', /Jul 21.*−0\.43−2\.00%/);
    await shows('#months tr', /Sep 15.*23\.00–––\+5\.75/);

    async function tabTo(selector, key = 'Tab') {
      for (let presses = 0; presses < 60; presses += 1) {
        await page.keyboard.press(key);
        const focused = page.locator(`${selector}:focus-visible`);
        if (await focused.count()) return focused.evaluate((one) => getComputedStyle(one).outline);
      }
      throw new Error(`The keyboard does not reach ${selector}.`);
    }
    await tabTo('.chips button');
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Enter');
    await shows('.record-state', 'VVIX and skew (analytics) is ok');

    expect(await tabTo('#curve .canvas')).toMatch(/solid/);
    await page.keyboard.press('Home');
    await shows('#curve [role=tooltip]', 'VIX 17.25');
    await page.keyboard.press('ArrowRight');
    await shows('#curve [role=tooltip]', /May 19.*Future 20.000/);
    const [data, readout] = await Promise.all(
      ['.u-over', '[role=tooltip]'].map((part) => page.locator(`#curve ${part}`).boundingBox()),
    );
    expect(readout.y).toBeGreaterThanOrEqual(data.y + data.height);
    await page.keyboard.press('Escape');
    await page.locator('#curve [role=tooltip]').waitFor({ state: 'detached' });

    await tabTo('#months summary');
    await page.keyboard.press('Enter');
    await shows('#months .remarks', 'Spread: Points over the month before');

    await tabTo('nav a[href*=volatility]', 'Shift+Tab');
    await page.keyboard.press('Enter');
    await shows('#skew tr', /May 19.*85\.0%\+31\.0\+1\.20/);
  });
});
