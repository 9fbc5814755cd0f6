import { eventually, findCommand } from '@vixd/testing';
import { chromium, type Browser, type Page } from 'playwright-core';

export function launchBrowser() {
  return chromium.launch({
    executablePath: findCommand('chromium'),
    args: ['--disable-gpu', '--disable-quic'],
    timeout: 120_000,
  });
}

/** A page of a new browser profile, with its errors and the addresses that it asked for. */
export async function openPage(browser: Browser, url: string) {
  const page = await browser.newPage({
    viewport: { width: 1440, height: 900 },
    colorScheme: 'dark',
  });
  page.setDefaultTimeout(90_000);
  const [errors, requests] = [[], []];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(url);
  return { page, errors, requests };
}

export async function openView(page: Page, name: string) {
  await page.getByRole('navigation').getByRole('link', { name }).click();
  await page.getByRole('main', { name }).waitFor({ state: 'attached' });
}

/** The records and families that the page's newest event stream carries whole. */
export function subscribedTo(requests: string[]) {
  const stream = requests.findLast((url) => url.includes('/v1/events'));
  return new URL(stream).searchParams.getAll('whole');
}

/** How many pixels of a panel's chart have a hue. Axes, grids and text are all grey. */
export function colouredPixels(page: Page, panel: string): Promise<number> {
  return page.locator(`#${panel} canvas`).evaluate((canvas: HTMLCanvasElement) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
      const [red, green, blue, alpha] = data.subarray(at, at + 4);
      if (alpha > 128 && Math.max(red, green, blue) - Math.min(red, green, blue) > 60) count += 1;
    }
    return count;
  });
}

export function pictureOf(page: Page, panel: string): Promise<string> {
  return page.locator(`#${panel} canvas`).evaluate((canvas) => canvas.toDataURL());
}

/** What a chart says with the pointer at a share of its width. A chart is remade as records arrive. */
export function readoutAt(page: Page, panel: string, share: number): Promise<string> {
  return eventually(`a readout on ${panel}`, async () => {
    const area = page.locator(`#${panel} .u-over`);
    const { width, height } = await area.boundingBox();
    await area.hover({ position: { x: share * width, y: height / 2 } });
    return page.locator(`#${panel} [role=tooltip]`).innerText({ timeout: 2000 });
  });
}
