import { isMarketQuote, MINUTE_MS } from '@vixd/market';
import { readRecords } from '@vixd/subscriber';
import { eventually, lacksCommand, runVixd, startVixd } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { configureSource } from '../../src/settings.ts';
import { recordsOf, type SourceUnderTest } from './conformance.ts';
import { MID_SESSION, StandInMarket } from './market.ts';

/** A clock that runs from mid-session, whenever the test does, and the variable that gives it to vixd. */
export function sessionClock(start = MID_SESSION) {
  const offset = start - Date.now();
  const shift = `const{now}=Date;Date.now=()=>now()+(${offset})`;
  return {
    now: () => Date.now() + offset,
    env: { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(shift)}` },
  };
}

/** Starts the built daemon until the test ends. */
export async function startDaemon(args: string[], env: Record<string, string>) {
  const vixd = startVixd(['up', '--port', '0', ...args], { env });
  onTestFinished(() => vixd.stop());
  const [, url] = await vixd.printed(/Redis +(redis:\S+)/);
  const [, dashboard] = await vixd.printed(/Dashboard +(http:\S+)/);
  const redis = new Redis(url).on('error', () => undefined);
  onTestFinished(() => redis.disconnect());
  return {
    vixd,
    dashboard,
    records: () => readRecords(redis),
    record: (name: string, accepts) =>
      eventually(`${name} to change`, async () => {
        const record = (await readRecords(redis))[name];
        if (record && accepts(record)) return record;
        throw new Error(JSON.stringify([record?.status, record?.reasons]));
      }),
    command: (...words: string[]) => runVixd([...words, '--redis', url], { env }),
  };
}

/** What a user of the built command sees of a source. */
export function describeDaemon(title: string, subject: SourceUnderTest): void {
  const { source, start, hasSettlements = true } = subject;

  async function serve() {
    const clock = sessionClock();
    const market = new StandInMarket({ start: clock.now() - MINUTE_MS });
    const standIn = await start(market);
    const move = () => market.advance(clock.now() - market.now());
    move();
    const timer = setInterval(move, 1000);
    onTestFinished(() => (clearInterval(timer), standIn.close()));
    const env = { VIXD_FEED_OPTIONS: 'VIX,VXX', ...standIn.env, ...clock.env };
    return { market, standIn, env, clock, halt: () => clearInterval(timer) };
  }

  describe.skipIf(lacksCommand('redis-server'))(title, () => {
    it('reports what connected, what quoted and what a fair value lacks', async () => {
      const { env, standIn } = await serve();
      const check = () => runVixd(['feed', '--check', '--feed', source.name], { env });
      const good = await check();
      expect(good.stdout).toContain(`Source ${source.name}: connected`);
      expect(good.stdout).toMatch(/VX futures +[1-9]\d* +[1-9]/);
      expect(good.stdout).toContain('vixd close VXX 2026-03-04 CLOSING_VALUE');
      expect(good.code).toBe(0);

      standIn.refuseLogins();
      const bad = await check();
      expect(bad.stdout).toContain(`NOT READY: ${source.name} is not connected`);
      expect(bad.code).toBe(1);
    });

    it('gives a fair value once the close is typed, and none as ok through an outage', async () => {
      const { market, standIn, env, clock, halt } = await serve();
      // Silence alone must not be what makes the records stale.
      const patience = { VIXD_STALE_AFTER_SECONDS: '600', VIXD_LOG_LEVEL: 'debug' };
      const daemon = await startDaemon(['--feed', source.name], { ...env, ...patience });
      const isOk = ({ status }) => status === 'ok';
      await daemon.record('smiles:VIX', isOk);
      await daemon.vixd.printed(/vixd close VXX 2026-03-04 CLOSING_VALUE --redis redis:/);

      const nav = market.events.find(({ kind, symbol }) => kind === 'nav' && symbol === 'VXX');
      const typed = [
        ['VXX', nav],
        ...(hasSettlements ? [] : market.settlements.slice(0, 8)).map((one) => [
          `VX:${one.expiry}`,
          one,
        ]),
      ];
      for (const [symbol, { date, last }] of typed) {
        expect(await daemon.command('close', symbol, date, `${last}`)).toMatchObject({ code: 0 });
      }
      await daemon.record('etp:VXX', isOk);

      for (const fault of ['drop', 'expireSession'] as const) {
        const { failures } = await daemon.record(`source:${source.name}`, () => true);
        standIn[fault]();
        const { since } = await daemon.record(
          `source:${source.name}`,
          (record) => record.failures > failures && record.state === 'connected',
        );
        for (const name of ['etp:VXX', 'smiles:VIX']) {
          await daemon.record(name, (record) => isOk(record) && record.asOf > since);
        }
      }

      halt();
      const own = market.events.filter(
        (quote) => quote.kind !== 'rate' && !(isMarketQuote(quote) && quote.kind === 'option'),
      );
      const { fairValue } = (await recordsOf(own))['etp:VXX'];
      await daemon.record('etp:VXX', (record) => Math.abs(record.fairValue - fairValue) < 1e-5);
      const metrics = await (await fetch(new URL('/metrics', daemon.dashboard))).text();
      expect(metrics).toContain(`vixd_source_state{source="${source.name}",state="connected"} 1`);

      standIn.refuseLogins();
      standIn.drop();
      market.advance(clock.now() - market.now());
      await daemon.record(`source:${source.name}`, ({ state }) => state === 'refused');
      await daemon.record('status', ({ status }) => status === 'stale');
      const records = await eventually('no figure to be ok', async () => {
        const all = await daemon.records();
        const figures = Object.entries(all).filter(([name]) => /^(curve|smiles|etp)/.test(name));
        return !figures.some(([, record]) => isOk(record)) && all;
      });
      const status = await daemon.command('status');
      expect(status.stdout).toContain(`! The source ${source.name} has stopped`);
      expect(status.code).toBe(1);

      const shown = JSON.stringify([records, status, daemon.vixd.stdout, daemon.vixd.stderr]);
      for (const secret of configureSource(source, env).secrets)
        expect(shown).not.toContain(secret);
    }, 300_000);
  });
}
