import { eventually, lacksCommand } from '@vixd/testing';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ENVELOPE, runGateway } from './running-gateway.ts';

const TOKEN = 'a-token-of-sufficient-length';
const BOOK = 'risk:Zürich/"a"\r\nb';
const USE = { figure: 'vega', subject: 'a', min: null, max: 5 };
const RISK = {
  status: 'stale',
  reasons: ['No quote has come for a minute.', 'VIX is old.'],
  value: -1250.5,
  netDelta: 0,
  unknown: ['netDelta'],
  delta: [{ expiry: '2021-05-19', dollarsPerPoint: 0 }],
  positions: [
    { symbol: '=HYPERLINK("x")', book: 'Zürich', quantity: -3, price: null, value: null },
    { symbol: 'VXK21', book: '@desk', quantity: 1, price: 19.5, value: -1250.5, bid: 19.45 },
  ],
  limits: [
    { ...USE, limit: 'over', value: 6, breached: true },
    { ...USE, limit: 'under', value: 4, breached: false },
    { ...USE, limit: 'blind', value: null, breached: false, unknown: 'no price' },
  ],
  scenarios: {
    asOf: '2021-04-26T17:59:50.000Z',
    grid: {
      curveMoves: [-0.1, 0.2],
      volMoves: [0, 0.5],
      profits: [
        [1, 2],
        [3, -4],
      ],
    },
    named: [],
  },
};

describe.skipIf(lacksCommand('redis-server'))('tables as CSV', () => {
  let gateway;
  const get = (path, headers = { authorization: `Bearer ${TOKEN}` }) =>
    fetch(`${gateway.url}/v1/records/${path}`, { headers });
  const book = (query = '') => `${encodeURIComponent(BOOK)}?format=csv${query}`;
  const rowsOf = async (path) => parse(await (await get(path)).text(), { columns: true });

  beforeAll(async () => {
    gateway = await runGateway({ token: TOKEN });
    const quotes = Array.from({ length: 600 }, (_, strike) => ({ strike, right: 'C' }));
    await gateway.publish('smiles:VIX', { slices: [{ expiry: '2021-05-19', t: 0.06, quotes }] });
    await gateway.publish('etp:VXX', { symbol: 'VXX', rollCost: { annual: -0.3 } });
    await gateway.publish('etp:UVXY', { symbol: 'UVXY', rollCost: null, status: 'degraded' });
    const figures = [{ name: 'VIX:level', status: 'unavailable', reasons: ['No history.'] }];
    await gateway.publish('context', { figures });
    await gateway.publish(BOOK, RISK);
    await eventually('the records', async () => (await get(book())).ok);
  });
  afterAll(() => gateway.stop());

  it("gives a book's positions, with text inert, numbers bare and unknowns empty", async () => {
    const standing = { status: 'stale', asOf: ENVELOPE.asOf, origin: 'replay' };
    const reasons = 'No quote has come for a minute. (And 1 more.)';
    expect(await rowsOf(book())).toMatchObject([
      { symbol: `'=HYPERLINK("x")`, book: 'Zürich', quantity: '-3', value: '', ...standing },
      { book: "'@desk", value: '-1250.5', bid: '19.45', ask: '', reasons },
    ]);
  });

  it('is a file that Excel reads as UTF-8, named for its table and market time', async () => {
    const response = await get(book());
    const bytes = Buffer.from(await response.arrayBuffer());
    expect([...bytes.subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
    expect(response.headers.get('content-type')).toBe('text/csv; charset=utf-8');
    expect(response.headers.get('content-disposition')).toBe(
      `attachment; filename="vixd-risk-Z_rich-a-b-positions-20210426T180000Z.csv"; filename*=UTF-8''vixd-risk-Z%C3%BCrich-a-b-positions-20210426T180000Z.csv`,
    );
  });

  it('never shows an unknown total as 0, nor an unknown limit as passed', async () => {
    expect(await rowsOf(book('&table=summary'))).toMatchObject([
      { value: '-1250.5', netDelta: '' },
    ]);
    expect(await rowsOf(book('&table=delta'))).toEqual([]);
    expect(await rowsOf(book('&table=limits'))).toMatchObject([
      { limit: 'over', state: 'breached', breached: 'true' },
      { limit: 'under', state: 'within', breached: 'false' },
      { limit: 'blind', state: 'unknown', breached: '', value: '' },
    ]);
  });

  it("gives the grid a row for each cell, at the grid's own time", async () => {
    const rows = await rowsOf(book('&table=grid'));
    expect(rows.map((row) => [row.curveMove, row.volMove, row.profit].join())).toEqual([
      '-0.1,0,1',
      '-0.1,0.5,2',
      '0.2,0,3',
      '0.2,0.5,-4',
    ]);
    expect(rows[0].asOf).toBe('2021-04-26T17:59:50.000Z');
  });

  it("keeps a row's own status where that is the worse", async () => {
    expect(await rowsOf('context?format=csv')).toMatchObject([
      { name: 'VIX:level', status: 'unavailable', reasons: 'No history.' },
    ]);
  });

  it('gives every row of a long table, each with its expiry', async () => {
    const rows = await rowsOf('smiles:VIX?format=csv');
    expect(rows.map(({ strike }) => +strike)).toEqual([...Array(600).keys()]);
    expect(rows[599]).toMatchObject({ expiry: '2021-05-19', t: '0.06', status: 'ok' });
  });

  it("gives a family's records a row each", async () => {
    expect(await rowsOf('etp?format=csv')).toMatchObject([
      { record: 'etp:UVXY', 'rollCost.annual': '', status: 'degraded' },
      { record: 'etp:VXX', 'rollCost.annual': '-0.3', status: 'ok' },
    ]);
  });

  it.each([
    ['etp:VXX?format=xlsx', 400, 'format is json or csv.'],
    ['etp:VXX?format=csv&table=constructor', 400, 'Its tables are summary, holdings, rebalance.'],
    ['etp:VXX?format=csv&table=a&table=b', 400, 'twice'],
    ['etp:VXX?table=holdings', 400, 'table needs format=csv.'],
    ['etp:NONE?format=csv', 404, 'No such record'],
    ['nothing?format=csv', 404, 'No such record'],
  ])('refuses %s', async (path, status, words) => {
    const response = await get(path);
    expect([response.status, (await response.json()).error]).toEqual([
      status,
      expect.stringContaining(words),
    ]);
  });

  it('needs the token', async () => {
    expect((await get(book(), {})).status).toBe(401);
  });
});
