import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadDeskConfig } from '@vixd/desk';
import { InputError } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { commonSettings, readSettings, unknownVariables } from '../src/settings.ts';

describe('settings', () => {
  it('come from flags first, then variables, then defaults', () => {
    const env = { VIXD_RATE: '0.02', VIXD_LOG_LEVEL: 'warn', VIXD_LEASE_SECONDS: '' };
    expect(readSettings(commonSettings, env, { rate: '0.03' })).toMatchObject({
      rate: 0.03,
      logLevel: 'warn',
      leaseSeconds: 5,
    });
  });

  it('name every wrong variable at once', () => {
    const read = () =>
      readSettings(commonSettings, { VIXD_RATE: '5.25', VIXD_HEALTH_PORT: 'http' });
    expect(read).toThrow(InputError);
    expect(read).toThrow(/VIXD_RATE is "5.25".*percentage\nVIXD_HEALTH_PORT is "http"/);
  });

  it('do not repeat a value that may hold a password', () => {
    const read = () => readSettings(commonSettings, { VIXD_REDIS_URL: 'http://me:hunter2@host' });
    expect(read).toThrow(/^VIXD_REDIS_URL: must be a URL such as redis:\/\/127.0.0.1:6379/);
  });

  it('name the flag that was given, and never a variable that was not', () => {
    const read = (flags) => () => readSettings(commonSettings, {}, flags);
    expect(read({ healthPort: 'abc' })).toThrow(
      /^--health-port is "abc": must be a whole number from 0 to 65535$/,
    );
    expect(read({ redisUrl: 'localhost' })).toThrow(/^--redis: must be a URL/);
  });

  it('notice a misspelt variable', () => {
    const env = { VIXD_REDIS_URI: 'x', VIXD_RATE: '0', HOME: '/' };
    expect(unknownVariables([commonSettings], env)).toEqual(['VIXD_REDIS_URI']);
  });
});

describe('the configuration file', () => {
  const load = (text) => {
    const path = join(mkdtempSync(join(tmpdir(), 'vixd-config-')), 'desk.yml');
    writeFileSync(path, text);
    return loadDeskConfig(path);
  };

  it('adds closures', async () => {
    const desk = await load('calendar:\n  closures: [2026-03-05]\n');
    expect(desk.calendar).toEqual({ closures: ['2026-03-05'], expiryOverrides: {} });
  });

  it('names a wrong entry by its path', async () => {
    await expect(load('calendar:\n  closures: [tomorrow]\n')).rejects.toThrow(
      /desk.yml: calendar.closures\[0\]: must be a date/,
    );
    await expect(load('jiont: {}\n')).rejects.toThrow(/jiont/);
  });

  it.each([
    ['joint: { paths: 0 }', 'joint.paths: must be a whole number from 1024 to 4000000, not 0'],
    [
      'joint: { form: flat }',
      'joint.form: must be scaled, local-correlation or curve; it is "flat"',
    ],
    ['joint: { search: maybe }', 'joint.search: must be true or false, not "maybe"'],
    ['fit: { metod: direct }', 'fit.metod: is not a known key. Here it can be meanReversion or'],
    ['fit: 5', 'fit: must be a section with keys among meanReversion and method, not 5'],
    ['risk: { limits: [{ max: 5 }] }', 'risk.limits[0].figure: is missing. It must be value,'],
    ['risk: { scenarios: [{ name: a, curve: { 30: -5 } }] }', 'curve.30: must be above -1'],
    ['risk: { limits: [{ figure: vega, within: 50,000 }] }', 'within has "50,000", which could'],
  ])('says of %s what the key takes', async (text, message) => {
    await expect(load(text)).rejects.toThrow(message);
  });

  it('reads a number with commas between braces as it does anywhere else', async () => {
    const limit = '{ name: "a: 1,000, b", figure: vega, min: -1,500,000, max: 0,5 }';
    const { limits } = (await load(`risk: { limits: [${limit}] }`)).risk;
    expect(limits).toMatchObject([{ name: 'a: 1,000, b', min: -1_500_000, max: 0.5 }]);
  });

  it("never answers in the validator's words, whatever a key is given", async () => {
    const keysOf = (section, path) =>
      Object.entries(section).flatMap(([key, value]) => [
        [...path, key],
        ...(value?.constructor === Object ? keysOf(value, [...path, key]) : []),
      ]);
    const messages = [];
    for (const path of keysOf(await loadDeskConfig(), [])) {
      for (const wrong of ['x y', -1e9, 0.123, [[]], { 'x y': {} }]) {
        const text = JSON.stringify(path.reduceRight((value, key) => ({ [key]: value }), wrong));
        await load(text).catch(({ message }) => messages.push(message));
      }
    }
    expect(messages.length).toBeGreaterThan(100);
    const raw = /Invalid|Unrecognized|Too (small|big)|expected [a-z]+,|\0|cannot be understood/;
    expect(messages.filter((message) => raw.test(message))).toEqual([]);
  });
});
