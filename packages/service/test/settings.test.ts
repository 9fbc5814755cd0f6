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
    expect(read).toThrow(/^VIXD_REDIS_URL: must be a URL such as redis:\/\/127.0.0.1:6379$/);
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
});
