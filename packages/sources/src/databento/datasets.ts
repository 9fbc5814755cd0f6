import {
  ES_FUTURE,
  HOUR_MS,
  listOf,
  MINUTE_MS,
  VX_FUTURE,
  type Instant,
  type Venue,
} from '@vixd/market';
import { Hours } from '../base/hours.ts';
import type { Link } from '../source.ts';

/** What one connection asks for. */
export interface Dataset {
  name: string;
  /** For the user, as in `VX futures`. */
  holds: string;
  symbolType: 'parent' | 'raw_symbol';
  symbols: string[];
  /** Each schema, and the time from which to replay it. Zero is as far back as the vendor keeps. */
  starts: Record<string, Instant>;
}

const FUTURES: Partial<Record<string, string>> = {
  [VX_FUTURE.symbol]: 'XCBF.PITCH',
  [ES_FUTURE.symbol]: 'GLBX.MDP3',
};

/** The vendor keeps 24 hours, and refuses a start before that. */
const REPLAY_MS = 23 * HOUR_MS;

/**
 * A subscription brings changes only, so the quotes that stand are found by a replay. Any change of
 * size is a record, so an hour of trading finds nearly all; a day of SPX would be a gigabyte.
 */
const SEED_MS = HOUR_MS;

export function datasetsOf(link: Link): Dataset[] {
  const { indices, futures, etps, options } = link.wanted;
  const [now, hours] = [link.now(), new Hours(link.calendar)];
  const seed = (venue: Venue): Instant => {
    const start = hours.lastOpen(venue, now) - SEED_MS;
    return start < now - REPLAY_MS ? 0 : start;
  };
  // The seconds are replayed too, since the last whole minute may have ended a minute ago.
  const books = (schema: string, venue: Venue): Dataset['starts'] => ({
    [`${schema}-1m`]: seed(venue),
    [`${schema}-1s`]: now - 2 * MINUTE_MS,
  });
  const datasets: Dataset[] = [
    ...futures.flatMap((symbol): Dataset | [] => {
      const [name, holds] = [FUTURES[symbol], `${symbol} futures`];
      if (!name) link.notice(symbol, `vixd knows of no dataset with ${holds}.`);
      const starts = { ...books('bbo', 'futures'), statistics: 0 };
      return name ? { name, holds, symbolType: 'parent', symbols: [`${symbol}.FUT`], starts } : [];
    }),
    {
      name: 'OPRA.PILLAR',
      holds: 'options',
      symbolType: 'parent',
      symbols: options
        .flatMap(({ roots, aliases = [] }) => [...roots, ...aliases])
        .map((root) => `${root}.OPT`),
      starts: books('cbbo', 'stock'),
    },
    {
      name: 'EQUS.MINI',
      holds: `prices of ${listOf([...etps])}`,
      symbolType: 'raw_symbol',
      symbols: [...etps],
      starts: books('bbo', 'stock'),
    },
    {
      name: 'DBIX.CORE',
      holds: `levels of ${listOf([...indices])}`,
      symbolType: 'raw_symbol',
      symbols: [...indices],
      starts: { trades: seed('index') },
    },
  ];
  return datasets.filter(({ symbols }) => symbols.length > 0);
}
