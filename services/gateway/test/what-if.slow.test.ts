import { formatEvent } from '@vixd/market';
import { KEY_PREFIX } from '@vixd/records';
import { eventually, freePort, lacksCommand, startRedis, startVixd } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import {
  APRIL,
  calendar,
  MARCH,
  MAY,
  simulatedRecords,
  START,
} from '../../../packages/portfolio/test/markets.ts';
import { Desk } from '../../risk/test/desk.ts';
import { launchBrowser, openPage } from './browser.ts';

const [CALL, PUT] = [`VIX:${APRIL}:20C`, `VIX:${APRIL}:18P`];
const HELD = [`${CALL},-200,vol,`, `${PUT},-100,vol,1.2`, 'VXX,3000,etp,'];
const READER =
  '~vixd:v1:* allchannels +@read +@connection +subscribe +psubscribe -@dangerous +info';

/** Half a year of settlements, which only the risk service is given. */
function settlements() {
  const lines = [];
  for (let [date, day] = ['2026-03-04', 0]; day < 130; day++) {
    const level = 19 * Math.exp(0.05 * Math.sin(day * day));
    const expiries = calendar.expiries(date, '2026-12-31').map((one) => one.expiry ?? one);
    const monthly = expiries.filter((expiry) => expiry > date && calendar.isMonthlyExpiry(expiry));
    monthly.slice(0, 6).forEach((expiry, rank) => {
      const last = +(level * (1 + 0.004 * Math.cos(day * rank)) + rank / 2).toFixed(3);
      const time = calendar.closeTime(date);
      lines.push(formatEvent({ kind: 'settlement', symbol: 'VX', expiry, date, time, last }));
    });
    date = calendar.previousTradingDay(date);
  }
  return lines.join('\n');
}

/** A record or an answer's book, without its envelope, to ten digits. */
function figuresOf(record) {
  const apart = ['seq', 'asOf', 'publishedAt', 'snapshot', 'origin', 'lease', 'positions'];
  const figures = Object.fromEntries(
    Object.entries(record).filter(([key]) => !apart.includes(key)),
  );
  const round = (_, value) => (typeof value === 'number' ? +value.toPrecision(10) : value);
  return JSON.parse(JSON.stringify(figures), round);
}

describe.skipIf(lacksCommand('redis-server'))('calculations on the books of a daemon', () => {
  let server, desk, risk, gateway, url;
  const [early, late] = simulatedRecords(START + 20 * 60_000);
  const hold = (rows) => desk.write('book.csv', ['symbol,quantity,book,price', ...rows].join('\n'));
  const ask = async (name, ...pairs) => {
    const response = await fetch(`${url}/v1/calculations/${name}?${new URLSearchParams(pairs)}`);
    return { code: response.status, ...(await response.json()) };
  };
  const whatIf = (book, ...legs) =>
    ask('what-if', ['book', book], ...legs.map((leg) => ['leg', leg]));
  /** Once the slower cycle has run on these many positions, in the later market. */
  const settled = (book, count) =>
    desk.record(
      `risk:${book}`,
      ({ positions, valueAtRisk }) =>
        positions.length === count && valueAtRisk?.asOf === late.curve.asOf,
    );
  /** The gateway has all that risk has, a moment after risk has published from it. */
  const caughtUp = (count) =>
    eventually('the gateway to have the same book', async () => {
      const book = await settled('vol', count);
      const { before } = await whatIf('vol', '1 VXX');
      expect(figuresOf(before ?? {})).toEqual(figuresOf(book));
      return book;
    });

  beforeAll(async () => {
    server = await startRedis();
    desk = new Desk(server.url);
    await desk.redis.acl('SETUSER', 'reader', 'on', '>secret', ...READER.split(' '));
    desk.configure({
      seed: 9,
      modelRange: false,
      smileDynamics: 'sticky-moneyness',
      scenarios: [{ name: 'Own', curve: 0.2, days: 3 }],
      limits: [
        { name: 'Delta', figure: 'delta', within: 30_000 },
        { name: 'Desk vega', figure: 'vega', book: 'total', within: 5000 },
      ],
    });
    const port = await freePort();
    url = `http://127.0.0.1:${port}`;
    // It has neither the desk's files nor the right to write.
    const account = { VIXD_REDIS_URL: server.url.replace('//', '//reader@') };
    const env = { ...account, VIXD_REDIS_PASSWORD: 'secret', VIXD_PORT: `${port}` };
    gateway = startVixd(['serve', 'gateway'], { env });
    await desk.publish(early);
    const history = [desk.write('past.jsonl', settlements())];
    const positions = hold([...HELD, `VX:${MARCH},5,vol,`]);
    risk = await desk.start({ positions, history, stressSeconds: 0.2 });
    await desk.record('risk:vol', ({ unpriced }) => unpriced === 0);
    await desk.publish(late);
    await settled('vol', 3);
    hold(HELD);
  });
  afterAll(async () => {
    await Promise.all([gateway.stop(), desk.stop()]);
    await server.stop();
  });

  it('give what the daemon publishes once the trade is really added, and write nothing', async () => {
    const before = await caughtUp(2);
    expect(before).toMatchObject({
      valueAtRisk: { method: 'historical' },
      closed: [{ quantity: 5 }],
    });
    const barrier = `VIX:${APRIL}:20C:up-out:40`;
    const legs = [`200 ${CALL}@1.7`, `-40 VX:${MAY}@19.5`, `10 ${barrier}@0.5`];
    const answer = await whatIf('VOL', ...legs);
    expect(answer).toMatchObject({ code: 200, book: 'vol', asOf: late.curve.asOf });
    expect(answer.after.limits).toMatchObject([{ limit: 'Delta', breached: true }]);
    expect(await desk.stream()).toEqual([]);
    expect(await desk.redis.acl('LOG')).toEqual([]);
    expect(figuresOf(answer.total.before)).toEqual(figuresOf(await settled('total', 3)));

    hold([...HELD, `${CALL},200,vol,1.7`, `VX:${MAY},-40,vol,19.5`, `${barrier},10,vol,0.5`]);
    const after = await settled('vol', 5);
    expect(figuresOf(answer.after)).toEqual(figuresOf(after));
    expect(answer.trades.map(({ profit }) => profit)).toEqual(
      after.positions.slice(2).map(({ profit }) => profit),
    );
    expect(figuresOf(answer.total.after)).toEqual(figuresOf(await settled('total', 6)));
  });

  it("trade at the mark unless told a price, and share a structure's price among its legs", async () => {
    const { before, after } = await whatIf('etp', `5 ${CALL}`, '-100 VXX');
    expect(after.profit.total).toBeCloseTo(before.profit.total, 6);
    const spread = await whatIf('etp', `-10 VIX:${APRIL}:20/30C@2`);
    const [sold, bought] = spread.trades;
    const made = 10 * 100 * (2 - (sold.price - bought.price));
    expect(spread.after.profit.total - spread.before.profit.total).toBeCloseTo(made, 6);
  });

  it('put a trade in the total alone only with a note', async () => {
    const { before, after, notes } = await whatIf('total', `2 VX:${MAY}`);
    expect(after.netDelta - before.netDelta).toBeCloseTo(2000, 6);
    expect(after).toMatchObject({ books: ['vol', 'etp'], limits: [{ limit: 'Desk vega' }] });
    expect(notes[0]).toMatch(/in the total only/);
  });

  it('have no figures for a book that is not there', async () => {
    const reasons = ['There is no book "nobody". The books are vol and etp.'];
    expect(await whatIf('nobody', '1 VXX')).toEqual({
      code: 200,
      status: 'unavailable',
      reasons,
      notes: [],
    });
    expect(await ask('hedges', ['book', 'nobody'], ['format', 'csv'])).toMatchObject({ code: 404 });
  });

  it.each([
    ['vol', '1 VXF26', /has no price: it settled on/],
    ['vol', '1 VIX:soon:20C', /the expiry must be a date/],
    ['vol', '1 VXX@cheap', /must be a number/],
  ])('refuse %s and %s', async (book, leg, error) => {
    expect(await whatIf(book, leg)).toEqual({ code: 400, error: expect.stringMatching(error) });
  });

  it('have their inputs stored again when Redis loses them', async () => {
    await caughtUp(5);
    await desk.redis.del(
      ...['books', 'history'].map((part) => `${KEY_PREFIX}risk-state:risk:${part}`),
    );
    await caughtUp(5);
  });

  it.skipIf(lacksCommand('chromium'))(
    'take a trader from the hedges of a book to their what-if, by keyboard',
    async () => {
      const { trades, after } = await ask('hedges', ['book', 'vol']);
      expect(trades[0]).toMatchObject({ symbol: `VX:${MAY}` });
      const browser = await launchBrowser();
      onTestFinished(() => browser.close());
      const { page, errors } = await openPage(browser, `${url}/?view=risk&book=vol`);
      await page
        .locator('#hedges', { hasText: `Buy ${trades[0].quantity} VX ${MAY} future` })
        .waitFor();
      await page.getByRole('button', { name: 'Put these on the ticket' }).press('Enter');

      const row = (text) => page.locator('#what-if tr', { hasText: text });
      await row(/^Delta\s*vol:.*cleared/).waitFor();
      const cells = await row('Value at risk').locator('td').allInnerTexts();
      expect(cells[2]).toBe(Math.round(after.valueAtRisk).toLocaleString('en-US'));
      expect(new URL(page.url()).searchParams.getAll('leg')).toHaveLength(trades.length);

      await page.goto(`${url}/?view=trade&book=etp&leg=50+VX:${MAY}`);
      await row(/^Delta\s*etp:.*new breach/).waitFor();
      await row(/^Desk vega\s*total:.*within/).waitFor();
      expect(await row(MAY).locator('td').last().innerText()).toBe('+50,000');
      expect(errors).toEqual([]);

      // Figures that cannot be renewed turn stale, and are never shown for another question.
      await page.route('**/v1/calculations/what-if*', (route) => route.abort());
      await page.locator('#what-if[data-status=stale]').waitFor();
      await page.locator('#what-if').getByRole('button', { name: 'vol' }).press('Enter');
      await page.locator('#what-if', { hasText: 'The gateway does not answer.' }).waitFor();
      await page.locator('#what-if table').first().waitFor({ state: 'detached' });
    },
  );

  it('are stale with their market, and once the risk service has stopped', async () => {
    const isStaleFor = (reason) =>
      eventually(`answers that are stale for ${reason}`, async () => {
        const answers = [await whatIf('etp', '1 VXX'), await ask('hedges', ['book', 'etp'])];
        return answers.every(({ status, reasons }) => status === 'stale' && reason.test(reasons));
      });
    await desk.publish({ curve: { ...late.curve, lease: 'calibrator/gone' } });
    await isStaleFor(/calibrator service is not running/);
    await desk.publish({ curve: late.curve });
    await risk.stop();
    await isStaleFor(/risk service is not keeping the books up/);
  });
});
