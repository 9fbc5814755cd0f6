import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { Connection, type LiveState } from './live/connection.ts';
import { takeLinkedToken } from './live/session.ts';
import { useNeeds } from './live/shown-record.ts';
import { Contained, ProgressContext } from './parts/panel.tsx';
import { useHasArchive } from './past/archive.ts';
import { PastBanner } from './past/past-banner.tsx';
import { usePast } from './past/past-state.ts';
import { TimeControl } from './past/time-control.tsx';
import { useView, ViewContext } from './past/view.ts';
import { SignIn } from './sign-in.tsx';
import { ThemeContext, useTheme, type Theme } from './theme.ts';
import { clockOf, dayOf } from './times.ts';
import { Banner } from './top/banner.tsx';
import { Breaches } from './top/breaches.tsx';
import { marketClock, Masthead } from './top/masthead.tsx';
import { RecordStates } from './top/record-states.tsx';
import { useViewName, VIEW_TITLES, ViewLinks, type ViewName } from './views/view-link.tsx';
import { PANELS } from './views/views.tsx';

export function App(): VNode | null {
  const [live, setLive] = useState<LiveState | undefined>(undefined);
  const connection = useMemo(() => new Connection(setLive), []);
  const [theme, setTheme] = useTheme();
  useEffect(() => {
    const open = (): void => void connection.open(takeLinkedToken());
    addEventListener('hashchange', open);
    open();
  }, [connection]);

  if (!live) return null;
  if (live.link === 'signed-out') return <SignIn onAdmitted={() => void connection.open()} />;
  return (
    <ThemeContext.Provider value={theme}>
      <Page present={live} theme={theme} onTheme={setTheme} />
    </ThemeContext.Provider>
  );
}

interface PageProps {
  present: LiveState;
  theme: Theme;
  onTheme: (theme: Theme) => void;
}

/** Shows the present or one past moment, and never some of each. */
function Page({ present, theme, onTheme }: PageProps): VNode {
  const { view: name, unknown } = useViewName();
  const [view, changeView] = useView();
  const hasArchive = useHasArchive(
    present.link !== 'connecting' && present.link !== 'disconnected',
  );
  const past = usePast(view.at, hasArchive);
  const live = past?.state ?? present;
  const shown = useMemo(
    () => ({ at: past?.at, overlays: view.overlays, hasArchive }),
    [String(past?.at), view.overlays, hasArchive],
  );
  const isEmpty = past !== undefined && Object.keys(live.records).length === 0;
  const clock = marketClock(present);
  useEffect(() => {
    const moment = past?.at ? `${dayOf(past.at)}, ${clockOf(past.at)} New York` : '';
    document.title = `${past ? `Past: ${moment} · ` : ''}${VIEW_TITLES[name]} · vixd`;
  }, [name, String(past?.at)]);
  return (
    <ViewContext.Provider value={shown}>
      <div class="top">
        <Masthead live={live} theme={theme} onTheme={onTheme}>
          <ViewLinks current={name} />
        </Masthead>
        {past ? (
          <PastBanner past={past} onReturn={() => changeView({ at: undefined })} />
        ) : (
          <Banner live={live} />
        )}
        <Contained>
          {past && <Breaches live={live} when="Then" />}
          <Breaches live={present} when={past && 'Now'} />
        </Contained>
      </div>
      {unknown !== undefined && (
        <p class="banner" role="alert">
          There is no view named “{unknown}”. This is the market.
        </p>
      )}
      <TimeControl
        view={view}
        hasArchive={hasArchive}
        explainsLack={name === 'operations'}
        marketTime={clock && Date.parse(clock.asOf)}
        onChange={changeView}
      />
      {!isEmpty && <RecordStates live={live} />}
      <Panels key={name} view={name} live={live} isHidden={isEmpty} />
    </ViewContext.Provider>
  );
}

interface PanelsProps {
  view: ViewName;
  live: LiveState;
  isHidden: boolean;
}

/** Hidden panels keep what was chosen in them. */
function Panels({ view, live, isHidden }: PanelsProps): VNode {
  const needs = PANELS[view].flatMap(([, ...names]) => names);
  useNeeds(live, needs);
  const progress = { isLoading: live.isLoading, marketTime: marketClock(live)?.asOf };
  return (
    <ProgressContext.Provider value={progress}>
      <main data-view={view} aria-label={VIEW_TITLES[view]} hidden={isHidden}>
        {PANELS[view].map(([draw]) => (
          <Contained>{draw(live)}</Contained>
        ))}
      </main>
    </ProgressContext.Provider>
  );
}
