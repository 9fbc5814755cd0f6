import { InputError } from '@vixd/market';
import { z } from 'zod';
import { addressSetting } from '../address.ts';
import { defineSource, Refusal } from '../source.ts';
import { datasetsOf } from './datasets.ts';
import { HEARTBEAT_SECONDS, NoAccess, openSession } from './session.ts';
import { Tape } from './tape.ts';

const KEY = /^db-\w{29}$/;
const PORT = 13_000;

/** The vendor allows five new connections a second. */
const CONNECTIONS_PER_SECOND = 4;

export const databento = defineSource({
  name: 'databento',
  settings: z.object({
    databentoApiKey: z.string().optional(),
    /** One gateway for every dataset, in place of each one's own. */
    databentoGateway: addressSetting.optional(),
  }),
  secrets: ['databentoApiKey'],
  create({ databentoApiKey: key, databentoGateway: gateway }) {
    if (key === undefined || !KEY.test(key)) {
      throw new InputError(
        'Set VIXD_DATABENTO_API_KEY to a Databento key: 32 characters that start with db-.',
      );
    }
    return {
      silenceMs: 1000 * (HEARTBEAT_SECONDS + 15),
      async open(link) {
        const datasets = datasetsOf(link);
        const pace = link.pacer(CONNECTIONS_PER_SECOND);
        /** A desk may be licensed for only some. The silence of the others is then no fault. */
        const denied = new Map<string, string>();
        const open = async (dataset: (typeof datasets)[number]): Promise<void> => {
          const { name } = dataset;
          const host = `${name.toLowerCase().replace('.', '-')}.lsg.databento.com`;
          await pace();
          await new Promise<void>((resolve) => {
            const tape = new Tape(link, dataset, resolve);
            openSession({
              address: gateway ?? { host, port: PORT },
              key,
              dataset,
              signal: link.signal,
              onBytes: () => [name, ...denied.keys()].forEach((socket) => link.heard(socket)),
              onRecord: (record) => tape.read(record),
              onEnd(error) {
                resolve();
                if (!(error instanceof NoAccess)) return link.fail(error);
                denied.set(name, error.message);
                link.notice(name, `There are no ${dataset.holds}. ${error.message}`);
                if (denied.size < datasets.length) return;
                link.fail(new Refusal([...denied.values()].join(' ')));
              },
            });
          });
        };
        await Promise.all(datasets.map(open));
      },
    };
  },
});
