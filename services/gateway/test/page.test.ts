import { HistoryWriter } from '@vixd/store';
import { eventually, lacksCommand } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launchBrowser, openPage, readoutAt } from './browser.ts';
import { ENVELOPE, runGateway } from './running-gateway.ts';

const TOKEN = 'a-token/for+this=suite';
const MARKUP = '<b id="injected">bold</b>';

const EMPTY_BOOK = { positions: [], limits: [], smileDynamics: 'sticky-moneyness' };

const CURVE = {
  spot: 17.25,
  spotSource: 'index',
  index: 17.25,
  meanReversion: 4,
  points: [
    { expiry: '2021-05-19', t: 0.063, forward: 20, previousClose: 20.5, theta: 29 },
    { expiry: '2021-06-16', t: 0.14, forward: 21.5, previousClose: null, theta: 25 },
  ].map((point) => ({ ...point, source: 'future', monthly: true })),
};

function quote(strike, right, [bid, model, ask]) {
  const vols = { bidVol: 0.8, modelVol: 0.85, askVol: 0.9 };
  return { strike, right, bid, model, ask, ...vols, earlyExercise: 0, fitted: true };
}

const SLICE = {
  ...{ expiry: '2021-05-19', t: 0.063, forward: 20, discount: 1, atmVol: 0.85 },
  quotes: [
    quote(15, 'P', [0.1, 0.12, 0.15]),
    quote(15, 'C', [5, 9, 5.3]),
    quote(21, 'C', [1.2, 1.35, 1.3]),
    quote(30, 'C', [0.3, 0.32, 0.35]),
  ],
  excluded: [{ strike: 30, right: 'C', reason: MARKUP }],
};

describe.skipIf(lacksCommand('redis-server', 'chromium'))('the page', () => {
  let browser;
  beforeAll(async () => (browser = await launchBrowser()));
  afterAll(() => browser.close());

  async function show(records, { settings = {}, suffix = '' } = {}) {
    const gateway = await runGateway(settings);
    for (const [name, fields] of Object.entries(records)) await gateway.publish(name, fields);
    const opened = await openPage(browser, gateway.url + suffix);
    onTestFinished(() => opened.page.close().then(gateway.stop));
    return { gateway, ...opened };
  }

  it('shows the figures that were published, and a dash for those that were not', async () => {
    const { page, errors } = await show({ curve: CURVE });
    await page.locator('#vix', { hasText: '17.25' }).waitFor();
    // 20 against a close of 20.5.
    expect(await page.locator('#front').innerText()).toMatch(/VX May\s+20.00\s+−0.50\s+−2.44%/);
    expect(await page.locator('#vvix strong').innerText()).toBe('–');
    // 18:00 UTC is 14:00 in New York's summer.
    expect(await page.locator('.masthead').innerText()).toMatch(/REPLAYED DATA[^]*14:00:00/);
    expect(errors).toEqual([]);
  });

  it('tells misses and exclusions among the out-of-the-money quotes', async () => {
    const { page } = await show({ 'smiles:VIX': { fitMs: 1, slices: [SLICE] } });
    expect(await readoutAt(page, 'smile-VIX', 0.05)).toMatch(/15 put[^]*0.150\s+90.00%/);
    await eventually('the miss', async () =>
      /21 call[^]*outside the spread/.test(await readoutAt(page, 'smile-VIX', 0.5)),
    );
    await eventually('the exclusion', async () =>
      (await readoutAt(page, 'smile-VIX', 0.95)).includes(`Excluded: ${MARKUP}`),
    );
    expect(await page.locator('#smile-VIX footer').innerText()).toContain('local vol 2/3');
  });

  it('keeps names and reasons as text, with New York times', async () => {
    const { page, errors } = await show({
      curve: {
        ...CURVE,
        status: 'degraded',
        reasons: [MARKUP, 'Silent since 2021-01-04T15:00:00.000Z.'],
      },
      [`risk:${MARKUP}`]: { status: 'unavailable', book: MARKUP, ...EMPTY_BOOK },
    });
    await page.locator('#risk').getByRole('button', { name: MARKUP }).waitFor();
    await page.locator('#curve[data-status=degraded] summary', { hasText: MARKUP }).waitFor();
    await page.locator('#curve summary').click();
    await page.locator('#curve').getByText('Silent since 10:00:00 New York').waitFor();
    expect(await page.locator('#injected').count()).toBe(0);
    expect(errors).toEqual([]);
  });

  it('shows the morning when opened in the afternoon', async () => {
    const { gateway, page } = await show({});
    const writer = new HistoryWriter(gateway.redis, gateway.context.log);
    const morning = { asOf: '2021-04-26T13:30:00Z', fairValue: 40, marketPrice: 40.2 };
    writer.note('etp:VXX', { ...ENVELOPE, ...morning });
    await writer.close();
    await gateway.publish('etp:VXX', { symbol: 'VXX', leverage: 1, fairValue: 39, holdings: [] });
    await eventually('the morning', async () =>
      /09:30:00[^]*40.000[^]*40.200[^]*\+0.50%/.test(await readoutAt(page, 'fair-value', 0.05)),
    );
  });

  it('loses only one panel to a record that it cannot draw', async () => {
    const { page } = await show({ 'smiles:VIX': { slices: 'none' }, curve: CURVE });
    await page.getByText('This panel cannot draw its record').waitFor();
    await page.locator('#curve canvas').waitFor();
  });

  it('says when the gateway has lost Redis', async () => {
    const { gateway, page } = await show({ curve: CURVE });
    await page.locator('#curve[data-status=ok]').waitFor();
    await gateway.server.process.stop('SIGKILL');
    await page.getByRole('alert').getByText('cannot reach Redis').waitFor();
    await page.locator('#vix[data-status=stale]').waitFor();
  });

  it('asks for the token once, and remembers it', async () => {
    const { page } = await show({ curve: CURVE }, { settings: { token: TOKEN } });
    const signIn = async (token) => {
      await page.getByLabel('VIXD_TOKEN').fill(token);
      await page.keyboard.press('Enter');
    };
    await signIn('wrong');
    await page.getByText('That is not the token.').waitFor();
    await signIn(TOKEN);
    await page.locator('#vix', { hasText: '17.25' }).waitFor();
    expect((await page.reload()).status()).toBe(200);
    await page.locator('#vix', { hasText: '17.25' }).waitFor();
  });

  it('signs in from a link, and leaves the token in no address', async () => {
    const options = { settings: { token: TOKEN }, suffix: `/#token=${TOKEN}` };
    const { page, requests } = await show({ curve: CURVE }, options);
    await page.locator('#vix', { hasText: '17.25' }).waitFor();
    expect([page.url(), ...requests].filter((url) => url.includes('token'))).toEqual([]);
  });
});
