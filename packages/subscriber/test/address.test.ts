import { describe, expect, it } from 'vitest';
import { addressOf } from '../src/index.ts';

describe('a Sentinel URL', () => {
  it("gives the Sentinels, and the primary's name, account and database", () => {
    expect(addressOf('redis+sentinel://desk:p%40ss@one, two:5000,[::1]:5001/vixd/3')).toEqual({
      sentinels: [
        { host: 'one', port: 26_379 },
        { host: 'two', port: 5000 },
        { host: '::1', port: 5001 },
      ],
      name: 'vixd',
      db: 3,
      username: 'desk',
      password: 'p@ss',
      enableTLSForSentinelMode: false,
    });
  });

  it.each(['one:26379', 'one:26379/', 'one:port/vixd', 'one,/vixd', '/vixd', 'one/vixd/first'])(
    'is refused with an example, and without its password, as %s',
    (rest) => {
      const read = () => addressOf(`redis+sentinel://:sesame@${rest}`);
      expect(read).toThrow(/as in redis\+sentinel:/);
      expect(read).not.toThrow(/sesame/);
    },
  );
});
