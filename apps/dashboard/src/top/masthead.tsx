import type { Envelope } from '@vixd/records';
import type { ComponentChildren, VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { Link, LiveState } from '../live/connection.ts';
import { ViewContext } from '../past/view.ts';
import type { Theme } from '../theme.ts';
import { ageOf, clockOf, dayOf } from '../times.ts';

const LINK_WORDS: Record<Link, string> = {
  connecting: 'Connecting',
  connected: 'Connected',
  'no-redis': 'No Redis',
  disconnected: 'Disconnected',
  'signed-out': 'Signed out',
};

const ORIGIN_WORDS = { simulated: 'Simulated data', replay: 'Replayed data' };

interface MastheadProps {
  live: LiveState;
  theme: Theme;
  onTheme: (theme: Theme) => void;
  children: ComponentChildren;
}

export function Masthead({ live, theme, onTheme, children }: MastheadProps): VNode {
  const { records, link } = live;
  const clock = marketClock(live);
  const isPast = useContext(ViewContext).at !== undefined;
  const { delaySeconds, behindSeconds } = records.status ?? {};
  const otherTheme = theme === 'dark' ? 'light' : 'dark';
  return (
    <header class="masthead">
      <h1>vixd</h1>
      {children}
      {clock && clock.origin !== 'live' && (
        <span class="tag origin">{ORIGIN_WORDS[clock.origin]}</span>
      )}
      {delaySeconds !== undefined && (
        <span class="tag degraded">Delayed {ageOf(1000 * delaySeconds)}</span>
      )}
      {behindSeconds !== undefined && (
        <span class="tag degraded">Feed {ageOf(1000 * behindSeconds)} behind</span>
      )}
      <span class="market-time" data-status={clock?.status}>
        {clock && (
          <>
            <span>{isPast ? 'Market time then' : 'Market time'}</span>
            <time dateTime={clock.asOf}>{clockOf(clock.asOf)}</time>
            <span>New York, {dayOf(clock.asOf)}</span>
          </>
        )}
      </span>
      <span class={`link ${isPast ? 'past' : link}`} role="status">
        <i class="light" />
        {isPast ? 'Not live' : LINK_WORDS[link]}
      </span>
      <button
        class="theme"
        type="button"
        title={`Switch to the ${otherTheme} theme`}
        aria-label={`Switch to the ${otherTheme} theme`}
        onClick={() => onTheme(otherTheme)}
      >
        <i />
      </button>
    </header>
  );
}

/** The record that has seen the newest quote. Before any quote there is no market time. */
export function marketClock({ envelopes }: LiveState): Envelope | undefined {
  return [envelopes.status, envelopes.curve, envelopes['etp:VXX'], envelopes['smiles:VXX']]
    .filter((record) => record !== undefined)
    .filter(({ status }) => status !== 'unavailable')
    .sort((a, b) => Date.parse(b.asOf) - Date.parse(a.asOf))
    .at(0);
}
