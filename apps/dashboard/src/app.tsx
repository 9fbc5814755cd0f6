import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { Connection, type LiveState } from './live/connection.ts';
import { CORE_UNDERLYINGS, rankedMembers, underlyingsOf } from './live/members.ts';
import { takeLinkedToken } from './live/session.ts';
import { ModelsPanel } from './models/models.tsx';
import { AlertsPanel } from './panels/alerts.tsx';
import { ArbitragesPanel } from './panels/arbitrages.tsx';
import { ContextPanel } from './panels/context.tsx';
import { CurvePanel } from './panels/curve.tsx';
import { EventMovesPanel } from './panels/event-moves.tsx';
import { FairValuePanel } from './panels/fair-value.tsx';
import { JointModelPanel } from './panels/joint-model.tsx';
import { OperationsPanel } from './panels/operations.tsx';
import { ProductsPanel } from './panels/products.tsx';
import { RelativeValuePanel } from './panels/relative-value.tsx';
import { OtherSmilePanel, SmilePanel } from './panels/smile.tsx';
import { SurfacePanel } from './panels/surface.tsx';
import { TermStructurePanel } from './panels/term-structure.tsx';
import { Contained } from './parts/panel.tsx';
import { useHasArchive } from './past/archive.ts';
import { PastBanner } from './past/past-banner.tsx';
import { usePast } from './past/past-state.ts';
import { TimeControl } from './past/time-control.tsx';
import { useView, ViewContext } from './past/view.ts';
import { PositionsPanel } from './risk/positions.tsx';
import { ProfitDayPanel } from './risk/profit-day.tsx';
import { RiskPanel } from './risk/risk.tsx';
import { SignIn } from './sign-in.tsx';
import { ThemeContext, useTheme, type Theme } from './theme.ts';
import { Banner } from './top/banner.tsx';
import { Headlines } from './top/headlines.tsx';
import { marketClock, Masthead } from './top/masthead.tsx';
import { RecordStates } from './top/record-states.tsx';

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
  const clock = marketClock(present.records);
  return (
    <ViewContext.Provider value={shown}>
      <div class="top">
        <Masthead live={live} theme={theme} onTheme={onTheme} />
        {past ? (
          <PastBanner
            past={past}
            present={present}
            onReturn={() => changeView({ at: undefined })}
          />
        ) : (
          <Banner live={live} />
        )}
      </div>
      <TimeControl
        view={view}
        hasArchive={hasArchive}
        marketTime={clock && Date.parse(clock.asOf)}
        onChange={changeView}
      />
      {!isEmpty && (
        <>
          <Contained>
            <Headlines records={live.records} />
          </Contained>
          <RecordStates live={live} />
        </>
      )}
      <Panels live={live} isHidden={isEmpty} />
    </ViewContext.Provider>
  );
}

/** Hidden panels keep what was chosen in them. */
function Panels({ live, isHidden }: { live: LiveState; isHidden: boolean }): VNode {
  const { records } = live;
  const [symbol, setSymbol] = useState('');
  const [bookName, setBookName] = useState('');
  const products = rankedMembers(records, 'etp', 'VXX');
  const product =
    products.find((each) => each.symbol === symbol) ??
    products.find(({ status }) => status !== 'unavailable') ??
    products.at(0);
  const books = rankedMembers(records, 'risk', 'total');
  const book = books.find((each) => each.book === bookName) ?? books.at(0);
  const others = underlyingsOf(live, 'smiles').filter((each) => !CORE_UNDERLYINGS.includes(each));
  const panels = [
    <CurvePanel curve={records.curve} />,
    ...CORE_UNDERLYINGS.map((each) => (
      <SmilePanel symbol={each} smiles={records[`smiles:${each}`]} joint={records.slv} />
    )),
    <SurfacePanel live={live} />,
    <FairValuePanel product={product} />,
    <ProductsPanel products={products} chosen={product} onChoose={setSymbol} />,
    <RiskPanel books={books} book={book} onChoose={setBookName} />,
    book && <PositionsPanel book={book} />,
    <AlertsPanel
      alerts={records.alerts}
      limits={[...(book?.limits ?? []), ...(book?.premiumLimits ?? [])]}
    />,
    book && <ProfitDayPanel books={books} book={book} onChoose={setBookName} />,
    <ContextPanel context={records.context} />,
    others.length > 0 && <OtherSmilePanel live={live} symbols={others} />,
    <RelativeValuePanel live={live} />,
    <TermStructurePanel live={live} />,
    <EventMovesPanel analytics={records.analytics} />,
    <JointModelPanel live={live} />,
    <ModelsPanel models={records.models} />,
    <ArbitragesPanel analytics={records.analytics} />,
    <OperationsPanel records={records} />,
  ];
  return (
    <main hidden={isHidden}>
      {panels.map((panel) => (
        <Contained>{panel}</Contained>
      ))}
    </main>
  );
}
