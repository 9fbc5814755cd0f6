import { MINUTE_MS } from '@vixd/market';
import { freePort, lacksCommand } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startDxlink } from './dxlink/stand-in.ts';
import { IbkrStandIn } from './ibkr/stand-in.ts';
import { sessionClock, startDaemon } from './kit/daemon.ts';
import { StandInMarket } from './kit/index.ts';

describe.skipIf(lacksCommand('redis-server'))('sources that divide the market', () => {
  it('stale only what rests on the one that is away, and nothing for a failed fetch', async () => {
    const clock = sessionClock();
    const market = new StandInMarket({ start: clock.now() - MINUTE_MS });
    const [dxlink, ibkr] = [await startDxlink(market), await IbkrStandIn.start(market)];
    const move = () => market.advance(clock.now() - market.now());
    move();
    const timer = setInterval(move, 1000);
    onTestFinished(async () => {
      clearInterval(timer);
      await Promise.all([dxlink.close(), ibkr.close()]);
    });
    const { record, records, command, vixd } = await startDaemon(
      ['--feed', 'dxlink,ibkr,treasury'],
      {
        ...{ ...dxlink.env, ...ibkr.env, ...clock.env },
        ...{ VIXD_DXLINK_SYMBOLS: 'VIX,VX', VIXD_IBKR_SYMBOLS: 'VXX', VIXD_FEED_OPTIONS: 'VIX' },
        ...{ VIXD_TREASURY_URL: `http://127.0.0.1:${await freePort()}`, VIXD_JOBS: 'models' },
        VIXD_STALE_AFTER_SECONDS: '600',
      },
    );
    const isOk = ({ status }) => status === 'ok';
    await record('source:treasury', ({ state }) => state === 'retrying');
    await record('smiles:VIX', isOk);
    expect((await command('close', 'VXX', '2026-03-04', '32.86')).code).toBe(0);
    await record('etp:VXX', (value) => isOk(value) && value.marketPrice !== null);

    ibkr.greeting = [2110, 'Connectivity between Trader Workstation and server is broken.'];
    ibkr.drop();
    const { reasons, asOf } = await record('etp:VXX', ({ status }) => status === 'stale');
    expect(reasons).toEqual([
      'The source ibkr is interrupted, so quotes of VXX are not being updated.',
    ]);
    await record('smiles:VIX', (smiles) => isOk(smiles) && smiles.asOf > asOf);
    expect((await records())['etp:VXX'].status).toBe('stale');
    ibkr.greeting = undefined;
    await record('etp:VXX', isOk);

    dxlink.refuseLogins();
    dxlink.drop();
    for (const name of ['curve', 'smiles:VIX', 'etp:VXX', 'analytics', 'status']) {
      await record(name, (one) => one.status === 'stale' && one.reasons[0].includes('dxlink'));
    }
    expect(await vixd.stop(), vixd.stderr).toBe(0);
  }, 300_000);
});
