import { HistoryWriter } from '@vixd/store';
import { eventually, lacksCommand } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launchBrowser, openPage, openView, readoutAt, subscribedTo } from './browser.ts';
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
    await eventually('the records', async () => {
      const headers = { authorization: `Bearer ${TOKEN}` };
      const held = await (await fetch(`${gateway.url}/v1/records`, { headers })).json();
      return Object.keys(records).every((name) => name in held);
    });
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
    expect(await readoutAt(page, 'smile', 0.05)).toMatch(/15 put[^]*0.150\s+90.00%/);
    await eventually('the miss', async () =>
      /21 call[^]*outside the spread/.test(await readoutAt(page, 'smile', 0.5)),
    );
    await eventually('the exclusion', async () =>
      (await readoutAt(page, 'smile', 0.95)).includes(`Excluded: ${MARKUP}`),
    );
    expect(await page.locator('#smile footer').innerText()).toContain('local vol 2/3');
  });

  it("takes SPX's smiles only while it shows them, and tells its roots apart", async () => {
    const slices = [
      { ...SLICE, root: 'SPX', atmVol: 0.2, atmVolError: 0.004 },
      { ...SLICE, root: 'SPXW', t: 0.064, atmVol: 0.21 },
    ];
    const { gateway, page, requests } = await show(
      {
        ...Object.fromEntries(
          ['UVXY', 'SVIX'].map((each) => [`smiles:${each}`, { slices: [SLICE] }]),
        ),
        'smiles:SPX': { slices },
      },
      { suffix: '/?view=volatility' },
    );
    const panel = page.locator('#smile');
    const smiles = () => subscribedTo(requests).filter((name) => name.startsWith('smiles'));
    await panel.locator('canvas').waitFor();
    expect([await panel.locator('h2').innerText(), smiles()]).toEqual([
      'UVXY smile',
      ['smiles:UVXY'],
    ]);

    await panel.getByLabel('Underlying').selectOption('SPX');
    await panel.getByText('SPXW 23 days · ATM 21.0%').waitFor();
    await panel.getByTitle('SPX May 19').click();
    await panel.getByText('SPX 23 days · ATM 20.0% ±0.4').waitFor();
    await gateway.publish('smiles:SPX', { slices: [{ ...slices[0], atmVol: 0.3 }] });
    await panel.getByText('ATM 30.0%').waitFor();

    await panel.getByLabel('Underlying').selectOption('SVIX');
    await panel.getByText('ATM 85.0%').waitFor();
    await gateway.publish('smiles:SPX', { slices, status: 'degraded', reasons: ['Wide.'] });
    await page.locator('.chips .degraded', { hasText: 'SPX' }).waitFor();
    expect(smiles()).toEqual(['smiles:SVIX']);
    await gateway.server.process.stop('SIGKILL');
    await page.locator('#smile[data-status=stale]').waitFor();
  });

  it("labels a smile that comes from VXX's surface, and draws it without quotes", async () => {
    const sampled = { strikes: [15, 20, 30], modelVols: [0.7, 0.85, 1.1] };
    const slice = { ...SLICE, ...sampled, source: 'index', quotes: [], excluded: [] };
    const { page } = await show(
      { 'smiles:VIXY': { slices: [slice] } },
      { suffix: '/?view=volatility' },
    );
    await page.getByText('From VXX’s surface, not fitted to VIXY').waitFor();
    expect(await readoutAt(page, 'smile', 0.95)).toMatch(/30 call[^]*110.00%/);
  });

  it('shows swaps and event moves with the status of the smiles behind them', async () => {
    const swaps = { varianceSwap: 0.25, volatilitySwap: 0.21, extrapolated: 0.3 };
    const event = { name: 'FOMC', at: '2021-04-28T18:00:00Z', expiry: '2021-04-30', reason: null };
    const { page } = await show(
      {
        'smiles:SPX': { slices: [], status: 'degraded', reasons: ['Too wide.'] },
        analytics: {
          vvixTerms: [],
          smiles: {
            VIX: [],
            VXX: [],
            SPX: [{ expiry: '2021-05-21', t: 0.07, atmVol: 0.2, swaps }],
          },
          fittedApart: { SPX: { status: 'degraded' } },
          eventMoves: [{ ...event, symbol: 'SPX', move: 0.011, low: 0.01, high: 0.012 }],
        },
      },
      { suffix: '/?view=volatility' },
    );
    await page
      .locator('#term-structure[data-status=degraded]')
      .getByText('Too wide.')
      .first()
      .waitFor();
    expect(await readoutAt(page, 'term-structure', 0.9)).toMatch(
      /Variance swap\s+25.00\s+Volatility swap\s+21.00\s+At the money\s+20.00\s+30% of/,
    );
    expect(await page.locator('#event-moves').innerText()).toMatch(
      /SPX\s+degraded\s+1.10%\s+1.00% to 1.20%[^]*FOMC, Wed, Apr 28, 2021 14:00/i,
    );
  });

  it('gives a large family one chip, which names its worst member', async () => {
    const smiles = ['VIX', 'VXX', 'UVXY', 'SVXY'].map((each) => [`smiles:${each}`, { slices: [] }]);
    const { page } = await show({
      ...Object.fromEntries(smiles),
      'smiles:SPX': { slices: [], status: 'stale', reasons: ['Silent.'] },
    });
    await page.locator('.chips .stale', { hasText: 'Smiles: SPX stale' }).click();
    await page.locator('.members .stale').click();
    expect(await page.locator('.record-state').innerText()).toMatch(
      /SPX smile \(smiles:SPX\) is stale[^]*Silent/,
    );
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
    await page.locator('#curve[data-status=degraded] summary', { hasText: MARKUP }).waitFor();
    await page.locator('#curve summary').click();
    await page.locator('#curve').getByText('Silent since 10:00:00 New York').waitFor();
    await openView(page, 'Risk');
    await page.locator('#risk').getByRole('button', { name: MARKUP }).waitFor();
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

  it('says when a panel is behind the rest of the page', async () => {
    const asOf = '2021-04-26T17:59:30.000Z';
    const { page } = await show({ curve: CURVE, 'smiles:VIX': { asOf, slices: [SLICE] } });
    await page.locator('#smile footer', { hasText: 'As of 13:59:30' }).waitFor();
    expect(await page.locator('#curve footer').innerText()).not.toContain('As of');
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
