import { lacksCommand } from '@vixd/testing';
import { expect, it, onTestFinished } from 'vitest';
import { launchBrowser, openPage, readoutAt } from './browser.ts';
import { runGateway } from './running-gateway.ts';

function recordOf(symbol, richness) {
  const quotes = [20, 25, 30].map((strike) => ({
    ...{ strike, right: 'C', bid: 1.5, ask: 1.6, bidVol: 0.98, askVol: 1.02, vxxStrike: strike },
    ...{ indexPrice: 1.2, indexVol: 0.8, indexBid: 1.15, indexAsk: 1.25, volGap: 0.2 },
    ...{ signal: 'rich', edge: 0.25, extrapolated: null, excluded: false, scored: true },
  }));
  const terms = { expiry: '2021-05-21', t: 0.07, forward: 20, atmVol: 1, indexAtmVol: 0.8 };
  return { symbol, slices: [{ ...terms, richness, richnessError: 0.03, quotes }] };
}

it.skipIf(lacksCommand('redis-server', 'chromium'))(
  "shows one product's strikes against VXX, and then every product's expiries",
  async () => {
    const [browser, gateway] = await Promise.all([launchBrowser(), runGateway()]);
    onTestFinished(() => browser.close().then(gateway.stop));
    await gateway.publish('relative-value:UVXY', recordOf('UVXY', 0.25));
    await gateway.publish('relative-value:SVIX', recordOf('SVIX', -0.1));
    const { page, errors } = await openPage(browser, `${gateway.url}/?view=volatility`);
    await page.locator('#relative-value', { hasText: '0/3 inside, 3 rich, 0 cheap' }).waitFor();
    expect(await readoutAt(page, 'relative-value', 0.55)).toMatch(/25 call[^]*rich by 0.250/);

    await page.locator('#relative-value select').selectOption('All');
    await page.locator('#relative-value .legend', { hasText: /UVXY.*SVIX/ }).waitFor();
    expect(await readoutAt(page, 'relative-value', 0.9)).toMatch(/UVXY\s+\+25.0%[^]*SVIX\s+−10.0%/);
    expect(errors).toEqual([]);
  },
);
