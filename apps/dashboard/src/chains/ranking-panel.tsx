import type { EdgeRanking, RankedQuote, RankingOrder } from '@vixd/records';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { addressWith, changeQuery, useQuery } from '../address.ts';
import { counted, fixed, plain } from '../figures.ts';
import { useCalculation } from '../live/calculation.ts';
import { CsvLink } from '../parts/download.tsx';
import { Panel } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { Tabs, type Tab } from '../parts/tabs.tsx';
import { longDate } from '../times.ts';
import { describeEdge, Edge, quoted, volPoints } from './edge.tsx';
import { moveFocus } from './roving.ts';

const ORDERS: Tab<RankingOrder>[] = [
  { value: 'errorBars', label: '× error', title: 'By edge over its error bar' },
  { value: 'edgeDollars', label: '$', title: 'By dollars a contract' },
  { value: 'edgeVol', label: 'Vol', title: 'By vol points' },
];
const EVERY_MS = 5000;

export function RankingPanel(): VNode {
  const [order, setOrder] = useState<RankingOrder>('errorBars');
  const { answer, fault } = useCalculation<EdgeRanking>('edges', { order }, EVERY_MS);
  const controls = (
    <>
      <Tabs label="Order" tabs={ORDERS} chosen={order} onChoose={setOrder} />
      {answer && <CsvLink name="edges" question={{ order }} of="the ranking" />}
    </>
  );
  return (
    <Panel
      id="edges"
      title="Rich and cheap"
      verdict={answer}
      controls={controls}
      summary="Against the other strikes of each quote’s own expiry, after crossing the spread"
      lacking={fault}
    >
      {answer && answer.status !== 'unavailable' && <Ranking {...answer} />}
    </Panel>
  );
}

function Ranking({ quotes, counts: { judged, found, ok, amongStale } }: EdgeRanking): VNode {
  const shown = useQuery().get('chain');
  const [focused, setFocused] = useState(shown);
  const frame = useRef<HTMLDivElement>(null);
  const hadFocus = frame.current?.contains(document.activeElement);
  // The focus follows its contract when the ranking changes under it.
  useLayoutEffect(() => {
    if (!hadFocus || document.activeElement !== document.body) return;
    frame.current?.querySelector<HTMLElement>('a[tabindex="0"]')?.focus();
  });
  if (found === 0) {
    return (
      <p class="lacking">
        {judged === 0
          ? 'No expiry has enough strikes to price one from the others.'
          : `None of ${counted(judged, 'quote')} is rich or cheap beyond its spread and the fit’s error.`}
      </p>
    );
  }
  const stop = quotes.find(({ instrument }) => instrument === focused) ?? quotes[0];
  const link = (quote: RankedQuote): VNode => (
    <a
      key={quote.instrument}
      href={addressWith({ chain: quote.instrument })}
      data-column="contract"
      tabIndex={quote === stop ? 0 : -1}
      title={describeEdge(quote)}
      onFocus={() => setFocused(quote.instrument)}
      onClick={(event) => {
        // The row opens it here. With a modifier, the browser opens it elsewhere.
        if (event.ctrlKey || event.metaKey || event.shiftKey) event.stopPropagation();
        else event.preventDefault();
      }}
    >
      {quote.root} {longDate(quote.expiry)} {plain(quote.strike)}
      {quote.right}
    </a>
  );
  const columns: Column<RankedQuote>[] = [
    { title: 'Option', class: 'text', cell: link },
    {
      title: 'At',
      hint: 'The bid to sell at, or the ask to buy at',
      cell: ({ action, bid, ask }) => quoted(action === 'sell' ? bid : ask),
    },
    { title: 'Edge', hint: 'Dollars for one contract', cell: (quote) => <Edge quote={quote} /> },
    { title: 'Vol pts', cell: ({ edgeVol }) => volPoints(edgeVol) },
    {
      title: '× error',
      hint: 'Edge over its error bar',
      cell: (one) => fixed(one.errorBars, (one.errorBars ?? 0) < 100 ? 1 : 0),
    },
  ];
  return (
    <>
      <p class="aside">
        {fixed(found, 0)} of {counted(judged, 'quote')}
        {found > quotes.length && `, the first ${quotes.length} shown`}.
        {ok < found &&
          ` ${fixed(found - ok, 0)} marked ? may be a fresh mistake or a stale quote: check before you trade.`}
        {amongStale > 0 && ` ${fixed(amongStale, 0)} among many stale quotes, and so ranked lower.`}
      </p>
      <div ref={frame} class="ranking" onKeyDown={moveFocus}>
        <Table
          columns={columns}
          rows={quotes}
          rowClass={({ instrument }) => (instrument === shown ? 'chosen' : '')}
          onChoose={({ instrument }) => changeQuery({ chain: instrument })}
        />
      </div>
    </>
  );
}
