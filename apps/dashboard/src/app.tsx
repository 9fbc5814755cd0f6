import type { RecordSet } from '@vixd/records';
import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { Connection, type LiveState } from './live/connection.ts';
import { rankedMembers, underlyingsOf } from './live/members.ts';
import { takeLinkedToken } from './live/session.ts';
import { ModelsPanel } from './models/models.tsx';
import { AlertsPanel } from './panels/alerts.tsx';
import { ArbitragesPanel } from './panels/arbitrages.tsx';
import { CurvePanel } from './panels/curve.tsx';
import { FairValuePanel } from './panels/fair-value.tsx';
import { OperationsPanel } from './panels/operations.tsx';
import { ProductsPanel } from './panels/products.tsx';
import { SmilePanel } from './panels/smile.tsx';
import { SurfacePanel } from './panels/surface.tsx';
import { TermStructurePanel } from './panels/term-structure.tsx';
import { Contained } from './parts/panel.tsx';
import { PositionsPanel } from './risk/positions.tsx';
import { RiskPanel } from './risk/risk.tsx';
import { SignIn } from './sign-in.tsx';
import { ThemeContext, useTheme } from './theme.ts';
import { Banner } from './top/banner.tsx';
import { Headlines } from './top/headlines.tsx';
import { Masthead } from './top/masthead.tsx';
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
      <div class="top">
        <Masthead live={live} theme={theme} onTheme={setTheme} />
        <Banner live={live} />
      </div>
      <Contained>
        <Headlines records={live.records} />
      </Contained>
      <RecordStates live={live} />
      <Panels records={live.records} />
    </ThemeContext.Provider>
  );
}

function Panels({ records }: { records: RecordSet }): VNode {
  const [symbol, setSymbol] = useState('');
  const [bookName, setBookName] = useState('');
  const products = rankedMembers(records, 'etp', 'VXX');
  const product =
    products.find((each) => each.symbol === symbol) ??
    products.find(({ status }) => status !== 'unavailable') ??
    products.at(0);
  const books = rankedMembers(records, 'risk', 'total');
  const book = books.find((each) => each.book === bookName) ?? books.at(0);
  const panels = [
    <CurvePanel curve={records.curve} />,
    ...underlyingsOf(records).map((each) => (
      <SmilePanel symbol={each} smiles={records[`smiles:${each}`]} joint={records.slv} />
    )),
    <SurfacePanel records={records} />,
    <FairValuePanel product={product} />,
    <ProductsPanel products={products} chosen={product} onChoose={setSymbol} />,
    <RiskPanel books={books} book={book} onChoose={setBookName} />,
    book && <PositionsPanel book={book} />,
    <AlertsPanel
      alerts={records.alerts}
      limits={[...(book?.limits ?? []), ...(book?.premiumLimits ?? [])]}
    />,
    <ModelsPanel models={records.models} />,
    <TermStructurePanel analytics={records.analytics} />,
    <ArbitragesPanel analytics={records.analytics} />,
    <OperationsPanel status={records.status} />,
  ];
  return (
    <main>
      {panels.map((panel) => (
        <Contained>{panel}</Contained>
      ))}
    </main>
  );
}
