import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE_MS, tradingTime } from '@vixd/market';
import type { Adapter, Link } from '../source.ts';
import { FIELDS, passOn, subscriptionsOf } from './events.ts';
import { inFrames, numberOf, type FeedEvent, type Subscription } from './frames.ts';
import type { Listing, Provider } from './provider.ts';
import { KEEPALIVE_SECONDS, openSession } from './session.ts';

const USUAL_DELAY_SECONDS = 900;
const FRAMES_PER_SECOND = 20;

/** An index ticks every fifteen seconds, so in its hours its age shows a delay that nobody declared. */
const [LIVE_MS, DELAYED_MS, HALTED_MS] = [2 * MINUTE_MS, 10 * MINUTE_MS, 30 * MINUTE_MS];

const SEEMS_DELAYED =
  'The index arrives over ten minutes late, so all quotes are taken as delayed. If only the index is, set VIXD_DXLINK_DELAY_SECONDS=0.';

export function dxlinkAdapter(provider: Provider, givenDelay: number | undefined): Adapter {
  let refusals = 0;
  let seemsDelayed = false;

  /** What came before was labelled wrongly, so a change of mind needs a new connection. */
  function judgeDelay({ eventType, time }: FeedEvent, link: Link): void {
    const tradedAt = numberOf(time);
    if (eventType !== 'Trade' || !tradedAt) return;
    const ageMs = link.now() - tradedAt;
    if (ageMs > HALTED_MS) return;
    const lateMs = tradingTime(link.calendar, 'index', [tradedAt, link.now()]).regularMs;
    if (seemsDelayed ? ageMs > LIVE_MS : lateMs < DELAYED_MS) return;
    seemsDelayed = !seemsDelayed;
    link.fail(new Error(seemsDelayed ? SEEMS_DELAYED : 'The quotes are live again.'));
  }

  return {
    silenceMs: 1000 * KEEPALIVE_SECONDS,
    async open(link) {
      const { url, token, listings, isDelayed } = await provider.admit(link);
      const delaySeconds = givenDelay ?? (isDelayed || seemsDelayed ? USUAL_DELAY_SECONDS : 0);
      if (seemsDelayed) link.notice('delay', SEEMS_DELAYED);
      const subscriptions = choose(link, listings, provider.limits?.total);
      // With two indices, one may be live and the other not. The first speaks for the feed.
      const witness = givenDelay === undefined && !isDelayed && link.wanted.indices.at(0);
      const subscribe = await openSession(link, {
        url,
        token,
        fields: FIELDS,
        refusal: (detail) => provider.refusal(detail, ++refusals),
        onEvent(event) {
          if (event.eventSymbol === witness) judgeDelay(event, link);
          passOn(event, link, delaySeconds);
        },
      });
      refusals = 0;

      const pace = link.pacer(FRAMES_PER_SECOND);
      let count = 0;
      for (const add of inFrames(subscriptions)) {
        count += add.length;
        if (count > (provider.limits?.perMinute ?? Infinity)) {
          await sleep(MINUTE_MS, undefined, { signal: link.signal });
          count = add.length;
        }
        await pace();
        subscribe(add);
      }
    },
  };
}

/** Within the vendor's limit, the options that go without are those that expire last. */
function choose(link: Link, listings: Listing[], limit = Infinity): Subscription[] {
  const { indices, etps } = link.wanted;
  const expiryOf = ([, one]: Listing): string => (one.kind === 'option' ? one.expiry : '');
  const all: Listing[] = [
    ...indices.map((symbol): Listing => [symbol, { kind: 'index', symbol }]),
    ...etps.map((symbol): Listing => [symbol, { kind: 'etp', symbol }]),
    ...new Map(listings),
  ].sort((a, b) => expiryOf(a).localeCompare(expiryOf(b)));
  const chosen: Subscription[] = [];
  for (const listing of all) {
    if (chosen.length >= limit) {
      const sentence = `The vendor allows ${limit} subscriptions, so options from ${expiryOf(listing)} on are left out. VIXD_FEED_OPTIONS narrows them.`;
      link.notice('limit', sentence);
      break;
    }
    if (link.list(...listing)) chosen.push(...subscriptionsOf(...listing));
  }
  return chosen;
}
