import { lacksCommand, PROJECT_ROOT, runVixd } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startDaemon } from '../kit/daemon.ts';
import { StandInMarket } from '../kit/index.ts';
import { ACCOUNTS, IbkrStandIn } from './stand-in.ts';

async function serve(market: StandInMarket) {
  const standIn = await IbkrStandIn.start(market);
  onTestFinished(() => standIn.close());
  const share = market.quotes.find(({ kind, symbol }) => kind === 'etp' && symbol === 'VXX');
  return { standIn, share };
}

describe('--positions ibkr', () => {
  it("gives vixd risk the gateway's positions", async () => {
    const market = new StandInMarket();
    const { standIn, share } = await serve(market);
    const april = market.quotes.filter(({ expiry }) => expiry === '2026-04-15');
    standIn.hold(ACCOUNTS[0], share, 1000);
    standIn.hold(
      ACCOUNTS[0],
      april.find(({ kind }) => kind === 'future'),
      -10,
    );
    standIn.hold(
      ACCOUNTS[0],
      april.find(({ strike, right }) => strike === 20 && right === 'C'),
      50,
    );
    const risk = (...names: string[]) =>
      runVixd(
        [
          'risk',
          'data/sample/market.jsonl',
          '--json',
          ...names.flatMap((name) => ['--positions', name]),
        ],
        {
          env: standIn.env,
          cwd: PROJECT_ROOT,
        },
      );

    const { positions, unpriced } = JSON.parse((await risk('ibkr')).stdout);
    expect(unpriced).toBe(0);
    expect(positions).toMatchObject([
      { symbol: 'VXX', quantity: 1000 },
      { symbol: 'VXJ6', quantity: -10 },
      { symbol: 'VIX   260415C00020000', quantity: 50 },
    ]);
    expect((await risk('ibkr', `ibkr:${ACCOUNTS[0]}`)).stderr).toContain('would double');
  });

  it.skipIf(lacksCommand('redis-server'))(
    'keeps a book current, and degrades it while the gateway is away',
    async () => {
      const { standIn, share } = await serve(new StandInMarket());
      standIn.hold(ACCOUNTS[0], share, 1000);
      const { record, vixd } = await startDaemon(['--positions', 'ibkr'], standIn.env);
      const book = (quantity: number, isOld: boolean) =>
        record(`risk:${ACCOUNTS[0]}`, ({ positions, status, reasons }) => {
          const saysOld =
            status !== 'ok' && reasons.join().includes('last that Interactive Brokers gave');
          return positions?.[0]?.quantity === quantity && saysOld === isOld;
        });
      await book(1000, false);
      standIn.hold(ACCOUNTS[0], share, 400);
      await book(400, false);

      standIn.greeting = [2110, 'Connectivity between Trader Workstation and server is broken.'];
      standIn.expireSession();
      await book(400, true);
      standIn.hold(ACCOUNTS[0], share, -200);
      standIn.greeting = undefined;
      await book(-200, false);
      expect(await vixd.stop(), vixd.stderr).toBe(0);
    },
    300_000,
  );
});
