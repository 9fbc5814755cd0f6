import { InputError } from '@vixd/market';
import { createLogger } from '@vixd/service';
import { lacksCommand } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Access } from '../src/access.ts';
import { isLoopback } from '../src/hosts.ts';
import { gatewaySettings, startGateway } from '../src/index.ts';
import { contextOn, runGateway, statusOf } from './running-gateway.ts';

const TOKEN = 'a-token-for-this-suite';
const BEARER = { authorization: `Bearer ${TOKEN}` };
const GUARDED = ['/', '/v1/records', '/v1/events', '/v1/history/curve', '/v1/schemas', '/metrics'];

describe.skipIf(lacksCommand('redis-server'))('a gateway with a token', () => {
  let gateway;
  let logged = '';
  const status = (path, headers = {}, method = 'GET') =>
    statusOf(gateway.url + path, { headers, method });
  beforeAll(async () => {
    const output = { write: (line) => (logged += line) };
    const log = createLogger({ level: 'debug', now: Date.now, output });
    gateway = await runGateway({ token: TOKEN, allowedHosts: 'desk.example, gateway' }, { log });
  });
  afterAll(() => gateway.stop());

  it.each(GUARDED)('gives %s only for the token in a header', async (path) => {
    expect(await status(path)).toBe(401);
    expect(await status(path, { authorization: `Bearer ${TOKEN}x` })).toBe(401);
    expect(await status(`${path}?token=${TOKEN}`)).toBe(401);
    expect(await status(path, BEARER)).toBe(200);
    expect(logged).not.toContain(TOKEN);
  });

  it('answers probes with no token and under any name', async () => {
    expect(await status('/healthz', { host: 'pod.example' })).toBe(200);
    expect(await status('/readyz', { host: 'pod.example' })).toBe(200);
  });

  it('trades the token for a cookie that scripts cannot read and that does not hold it', async () => {
    const { headers } = await fetch(`${gateway.url}/v1/session`, { headers: BEARER });
    const cookie = headers.get('set-cookie');
    expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
    expect(cookie).not.toContain(TOKEN);
    expect(await status('/v1/records', { cookie: `other=1; ${cookie.split(';')[0]}` })).toBe(200);
  });

  it('marks the cookie secure behind a TLS proxy', async () => {
    const { headers } = await fetch(`${gateway.url}/v1/session`, {
      headers: { ...BEARER, 'x-forwarded-proto': 'https' },
    });
    expect(headers.get('set-cookie')).toMatch(/; Secure$/);
  });

  it.each([
    ['localhost:8080', 200],
    ['[::1]:8080', 200],
    ['192.0.2.7', 200],
    ['DESK.example.:443', 200],
    ['gateway:8080', 200],
    ['other.example', 403],
    ['localhost.other.example', 403],
    ['127.0.0.1.other.example', 403],
  ])('answers the Host header %s with %i', async (host, expected) => {
    expect(await status('/v1/records', { ...BEARER, host })).toBe(expected);
  });

  it.each(['POST', 'PUT', 'DELETE', 'PATCH'])('refuses %s', async (method) => {
    expect(await status('/v1/records/curve', BEARER, method)).toBe(405);
  });

  it.each(['/', '/v1/events'])('lets %s load nothing inline or from elsewhere', async (path) => {
    const { headers, body } = await fetch(gateway.url + path, { headers: BEARER });
    await body.cancel();
    expect(headers.get('content-security-policy')).toContain("default-src 'none'");
    expect(headers.get('content-security-policy')).not.toMatch(/unsafe|\*|http/);
  });

  it.each([
    ['beyond loopback with no token', () => ({ host: '0.0.0.0', port: 0 }), /VIXD_TOKEN/],
    ['on a port in use', () => ({ port: new URL(gateway.url).port }), /in use/],
  ])('will not start %s', async (_, settings, words) => {
    const context = await contextOn(gateway.server.url);
    const fault = await startGateway(context, gatewaySettings.parse(settings())).catch((e) => e);
    expect(fault).toBeInstanceOf(InputError);
    expect(fault.message).toMatch(words);
  });
});

describe('a session', () => {
  const cookie = new Access(TOKEN, () => 0).sessionCookie({ secure: false }).split(';')[0];
  const days = (count) => () => count * 86_400_000;

  it('holds on any gateway with the same token, for thirty days', () => {
    expect(new Access(TOKEN, days(29)).admits({ cookie })).toBe(true);
    expect(new Access(TOKEN, days(31)).admits({ cookie })).toBe(false);
    expect(new Access('another', days(1)).admits({ cookie })).toBe(false);
  });

  it('cannot be made longer', () => {
    expect(new Access(TOKEN, days(1)).admits({ cookie: cookie.replace('=', '=9') })).toBe(false);
  });
});

it('counts only loopback addresses as safe without a token', () => {
  const hosts = ['127.0.0.1', '127.8.9.1', '::1', 'localhost', '0.0.0.0', '::', '127.example', '0'];
  expect(hosts.filter(isLoopback)).toEqual(['127.0.0.1', '127.8.9.1', '::1', 'localhost']);
});
