import { knownFigure, mixesScales } from '@vixd/records';
import type { VNode } from 'preact';
import { counted, dollars, fixed, percent, signedDollars } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useBook, type Book } from '../live/members.ts';
import { Download } from '../parts/download.tsx';
import { Facts, type Fact } from '../parts/facts.tsx';
import { Panel } from '../parts/panel.tsx';
import { Change } from '../parts/table.tsx';
import { Tabs } from '../parts/tabs.tsx';
import { DeltaLadder } from './delta-ladder.tsx';
import { ProfitExplained, profitTitle } from './profit-explained.tsx';
import { NamedScenarios, ScenarioGrid } from './scenarios.tsx';
import { VegaLadder } from './vega-ladder.tsx';

export function RiskPanel({ live }: { live: LiveState }): VNode {
  const { values, chosen, onChoose, book, lacking } = useBook(live);
  const tabs = values.map((name) => ({ value: name, label: name, title: name }));
  const controls = (
    <>
      {book?.sample && <span class="tag origin">Sample positions</span>}
      <Tabs label="Book" tabs={tabs} chosen={chosen} onChoose={onChoose} />
      {book && <Download record={`risk:${chosen}`} table="summary" />}
    </>
  );
  return (
    <Panel
      id="risk"
      title="Risk"
      verdict={book}
      controls={controls}
      summary={book && summaryOf(book)}
      lacking={lacking}
    >
      {book && book.status !== 'unavailable' && (
        <>
          <Facts facts={factsOf(book)} />
          <div class="risk-tables">
            <DeltaLadder book={book} />
            <VegaLadder book={book} />
            <ScenarioGrid book={chosen} scenarios={book.scenarios} />
            <NamedScenarios book={chosen} scenarios={book.scenarios} />
            <ProfitExplained book={chosen} profit={book.profit} />
          </div>
        </>
      )}
    </Panel>
  );
}

function factsOf(book: Book): Fact[] {
  const { valueAtRisk: risk } = book;
  const level = risk ? ` ${percent(risk.confidence, 1).replace('.0', '')}` : '';
  // A plain sum would count a point of UVXY's volatility as one of SVXY's.
  const isMixed = mixesScales(book);
  const signed = (field: Parameters<typeof knownFigure>[1]): string =>
    signedDollars(knownFigure(book, field));
  return [
    ['Value', dollars(knownFigure(book, 'value'))],
    ...rangeFacts(book),
    [profitTitle(book.profit), <Change of={book.profit?.total} format={signedDollars} />],
    ['Delta, a point', signed('netDelta'), `Black: ${signed('blackNetDelta')}`],
    ['Gamma, a point', signed('gamma'), `Black: ${signed('blackGamma')}`],
    isMixed
      ? [
          'Vega, weighted',
          signed('weightedVega'),
          `By maturity and leverage. Plain sum: ${signed('vega')}`,
        ]
      : [
          'Vega, a vol point',
          signed('vega'),
          `Weighted by maturity and leverage: ${signed('weightedVega')}`,
        ],
    ...equityFacts(book),
    ['Theta, a day', signed('theta')],
    [
      'Theta to the close',
      signed('thetaToClose'),
      'Decay up to the close, allowing for nights, weekends and events',
    ],
    ['Roll carry, a day', signed('rollCarry')],
    [`1-day VaR${level}`, dollars(risk?.loss), risk?.description],
    ['Expected shortfall', dollars(risk?.expectedShortfall), risk?.description],
  ];
}

function rangeFacts({ modelRange: range }: Book): Fact[] {
  if (!range) return [];
  const hint = `From ${dollars(range.low)} to ${dollars(range.high)}. ${range.parameter} matters most`;
  return [['Model range', dollars(range.high - range.low), hint]];
}

function equityFacts({ equity }: Book): Fact[] {
  if (!equity) return [];
  const { delta, contracts, vega, weightedVega } = equity;
  return [
    [
      'SPX delta, a point',
      signedDollars(delta),
      `As ${signedDollars(equity.dollars)} of the index, or ${fixed(contracts, 1)} ES`,
    ],
    [
      'SPX vega, a vol point',
      signedDollars(vega),
      `Weighted by maturity: ${signedDollars(weightedVega)}`,
    ],
  ];
}

function summaryOf({ positions, smileDynamics, volResponse, valueAtRisk }: Book): string {
  const parts = [
    counted(positions.length, 'position'),
    `deltas assume a ${smileDynamics} smile`,
    volResponse && `volatility responds by ${volResponse}`,
    valueAtRisk && `${valueAtRisk.method} value at risk: ${valueAtRisk.description}`,
  ];
  return parts.filter(Boolean).join(' · ');
}
