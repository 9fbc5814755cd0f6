import { satisfies, minVersion } from 'semver';
import { expect, it } from 'vitest';
import lock from '../package-lock.json' with { type: 'json' };
import manifest from '../package.json' with { type: 'json' };

interface Locked {
  engines?: { node?: string };
  optional?: boolean;
}

it('locks no package that npm would warn of on the oldest Node that vixd supports', () => {
  const oldest = minVersion(manifest.engines.node);
  const demanding = Object.entries<Locked>(lock.packages).filter(
    ([, { engines, optional }]) => !optional && !satisfies(oldest, engines?.node ?? '*'),
  );
  expect(demanding.map(([path]) => path)).toEqual([]);
});
