import { once } from 'node:events';
import { createRequire } from 'node:module';
import { connect, createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { findCommand } from '@vixd/testing';
import type * as Playwright from 'playwright-core';

const [SETTLE_MS, TIMED_MS] = [4000, 12_000];

/** The bytes a second that a gateway sends to a real browser, for each view of its page. */
export async function pageBytes(url: string): Promise<[view: string, bytes: number][]> {
  let bytes = 0;
  const meter = createServer((browser) => {
    const gateway = connect(Number(new URL(url).port), '127.0.0.1');
    gateway.on('data', ({ length }) => (bytes += length));
    gateway.on('error', () => browser.destroy()).pipe(browser);
    browser
      .on('error', () => gateway.destroy())
      .on('close', () => gateway.destroy())
      .pipe(gateway);
  });
  await once(meter.listen(0, '127.0.0.1'), 'listening');
  // It cannot be bundled.
  const { chromium } = createRequire(import.meta.url)('playwright-core') as typeof Playwright;
  const browser = await chromium.launch({ executablePath: findCommand('chromium') });
  try {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    await page.goto(`http://127.0.0.1:${(meter.address() as AddressInfo).port}`);
    await page.locator('canvas').first().waitFor();
    const links = await page.getByRole('navigation').getByRole('link').all();
    const rates: [string, number][] = [];
    for (const link of links.length > 0 ? links : [undefined]) {
      await link?.click();
      await sleep(SETTLE_MS);
      const before = bytes;
      await sleep(TIMED_MS);
      rates.push([
        (await link?.innerText()) ?? 'its one view',
        (1000 * (bytes - before)) / TIMED_MS,
      ]);
    }
    return rates;
  } finally {
    await browser.close();
    meter.close();
  }
}
