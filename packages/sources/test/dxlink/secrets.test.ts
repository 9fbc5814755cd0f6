import { describe, expect, it } from 'vitest';
import { dxlink } from '../../src/dxlink/index.ts';
import { configureSource } from '../../src/settings.ts';

describe("a mistyped address of dxFeed's instruments", () => {
  it.each([
    'desk:hunter2@127.0.0.1:1/ipf',
    'htps://desk:hunter2@127.0.0.1:1/ipf',
    '127.0.0.1:1/ipf?token=hunter2',
    'http://localhost:12/hunter2@127.0.0.1:1/ipf',
    'http://desk:hunter2#@127.0.0.1:1/ipf',
  ])('is refused without its secret: %s', async (address) => {
    const env = { VIXD_DXLINK_URL: 'ws://127.0.0.1:1', VIXD_DXLINK_INSTRUMENTS: address };
    const { message } = await configureSource(dxlink, env)
      .adapter.check()
      .catch((error) => error);
    expect(message).toContain('VIXD_DXLINK_INSTRUMENTS');
    expect(message).not.toContain('hunter2');
  });
});
