import { once } from 'node:events';
import { get, request, type IncomingMessage } from 'node:http';
import { RECORD_NAMES_KEY, recordKey } from '@vixd/records';
import { commonSettings, createContext, healthRoutes, type ServiceContext } from '@vixd/service';
import { connectRedis } from '@vixd/store';
import { eventually, startRedis } from '@vixd/testing';
import { gatewaySettings, startGateway } from '../src/index.ts';

export const ENVELOPE = {
  asOf: '2021-04-26T18:00:00.000Z',
  publishedAt: '2026-01-05T15:00:00.000Z',
  status: 'ok',
  snapshot: 'a',
  reasons: [],
  notes: [],
  origin: 'replay',
};

export function contextOn(redisUrl: string) {
  return createContext(commonSettings.parse({ redisUrl, logLevel: 'silent' }));
}

/** A gateway on a Redis of its own, and a way to publish there as the contract describes. */
export async function runGateway(settings = {}, overrides: Partial<ServiceContext> = {}) {
  const server = await startRedis();
  const context = { ...(await contextOn(server.url)), ...overrides };
  const redis = connectRedis(context);
  const gateway = await startGateway(
    context,
    gatewaySettings.parse({ port: 0, ...settings }),
    healthRoutes(context.metrics, () => gateway.problems()),
  );
  await eventually('Redis', () => redis.status === 'ready' && gateway.problems().length === 0);
  let seq = 0;
  return {
    url: gateway.url,
    context,
    server,
    redis,
    async publish(name, fields = {}) {
      const text = JSON.stringify({ ...ENVELOPE, seq: (seq += 1), ...fields });
      const key = recordKey(name);
      await redis.multi().set(key, text).sadd(RECORD_NAMES_KEY, name).publish(key, text).exec();
      return JSON.parse(text);
    },
    json: async (path: string) => (await fetch(gateway.url + path)).json(),
    async stop() {
      await gateway.stop();
      redis.disconnect();
      await server.stop();
    },
  };
}

/** Unlike fetch, this can send any Host header. */
export async function statusOf(url: string, options = {}) {
  const [response] = await once(request(url, { agent: false, ...options }).end(), 'response');
  response.destroy();
  return response.statusCode;
}

/** Opens an event stream and takes nothing from it. */
export async function openStream(url: string, headers = {}): Promise<IncomingMessage> {
  const [response] = await once(get(url, { agent: false, headers }), 'response');
  return response.on('error', () => undefined);
}

/** The events of a stream, as they arrive. */
export function collectEvents(stream: IncomingMessage) {
  const events = [];
  let rest = '';
  stream.setEncoding('utf8').on('data', (text) => {
    const blocks = (rest + text).split('\n\n');
    rest = blocks.pop();
    for (const block of blocks) {
      const [, type, data] = /^event: (.*)\ndata: ([^\n]*)$/.exec(block) ?? [];
      if (type) events.push({ type, ...JSON.parse(data) });
    }
  });
  return events;
}
