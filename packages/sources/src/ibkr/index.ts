import { VX_FUTURE } from '@vixd/market';
import { setting } from '@vixd/service';
import { Hours } from '../base/hours.ts';
import { nextListingTime } from '../base/timing.ts';
import { defineSource, Refusal } from '../source.ts';
import { Catalogue, type Answers } from './catalogue.ts';
import { Client, Gateway, gatewaySettings, SILENCE_MS } from './gateway.ts';
import { DELAYED_FROZEN, FROZEN, Line } from './line.ts';
import { Rotation } from './rotation.ts';
import { followSettlements } from './settlements.ts';

export const ibkr = defineSource({
  name: 'ibkr',
  settings: gatewaySettings.extend({
    /** An account has 100 by default, which its own screens share. */
    ibkrLines: setting.count.default(90),
    ibkrStrikesInTheMoney: setting.count.default(4),
  }),
  create({ ibkrLines, ibkrStrikesInTheMoney: inTheMoney, ...settings }) {
    const client = new Client(settings);
    let known = { until: 0, answers: new Map() as Answers };
    return {
      silenceMs: SILENCE_MS,
      async open(link) {
        const { indices, etps, futures, options } = link.wanted;
        const fail = (error: Error): void => link.fail(error);
        if (link.now() >= known.until)
          known = { until: nextListingTime(link.now()), answers: new Map() };
        const gateway = new Gateway(link, client);
        const connection = { link, gateway, hours: new Hours(link.calendar) };
        const catalogue = new Catalogue(link, gateway, known.answers);
        await gateway.ready;
        // These only permit such quotes. Live ones still come wherever there are any.
        for (const dataType of [FROZEN, DELAYED_FROZEN])
          await gateway.send({ type: 'dataType', dataType });

        const found = await Promise.all([
          ...futures.map((symbol) => catalogue.futures(symbol)),
          ...[...indices, ...etps].map((symbol) => catalogue.ticker(symbol)),
        ]);
        const streamed = found.flat().filter(({ name, instrument }) => link.list(name, instrument));
        const lines = ibkrLines - streamed.length;
        if (lines < Math.min(options.length, 1)) {
          throw new Refusal(
            `VIXD_IBKR_LINES is ${ibkrLines}, but the futures, indices and products alone take ${streamed.length}. Raise it, or narrow VIXD_IBKR_SYMBOLS.`,
          );
        }
        const streams = streamed.map((listed) => new Line(connection, listed));
        await Promise.all(streams.map(({ outcome }) => outcome));
        followSettlements(
          connection,
          streamed.filter(({ symbol }) => symbol === VX_FUTURE.symbol),
        ).catch(fail);

        const rotation = new Rotation(connection, { lines, inTheMoney, streams });
        rotation.run().catch(fail);
        for (const spec of options) {
          for await (const slice of catalogue.chains(spec)) rotation.add(slice);
        }
        link.notice('rotation', rotation.describe(client.requestsPerSecond));
      },
    };
  },
});
