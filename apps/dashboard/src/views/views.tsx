import type { Family, RecordName } from '@vixd/records';
import type { ComponentChildren } from 'preact';
import { ChainPanel } from '../chains/chain-panel.tsx';
import { RankingPanel } from '../chains/ranking-panel.tsx';
import type { LiveState } from '../live/connection.ts';
import { ModelsPanel } from '../models/models.tsx';
import { AlertsPanel } from '../panels/alerts.tsx';
import { ArbitragesPanel } from '../panels/arbitrages.tsx';
import { ContextPanel } from '../panels/context.tsx';
import { CurvePanel } from '../panels/curve.tsx';
import { EventMovesPanel } from '../panels/event-moves.tsx';
import { FairValuePanel } from '../panels/fair-value.tsx';
import { JointModelPanel } from '../panels/joint-model.tsx';
import { MonthsPanel } from '../panels/months.tsx';
import { OperationsPanel } from '../panels/operations.tsx';
import { ProductsPanel } from '../panels/products.tsx';
import { RelativeValuePanel } from '../panels/relative-value.tsx';
import { SkewPanel } from '../panels/skew.tsx';
import { SmilePanel } from '../panels/smile.tsx';
import { SurfacePanel } from '../panels/surface.tsx';
import { TermStructurePanel } from '../panels/term-structure.tsx';
import { PositionsPanel } from '../risk/positions.tsx';
import { ProfitDayPanel } from '../risk/profit-day.tsx';
import { RiskPanel } from '../risk/risk.tsx';
import { TicketStrip } from '../ticket/ticket-strip.tsx';
import { TicketPanels } from '../ticket/ticket.tsx';
import { Headlines } from '../top/headlines.tsx';
import { HedgesPanel } from '../what-if/hedges.tsx';
import { WhatIfPanel } from '../what-if/what-if.tsx';
import type { ViewName } from './view-link.tsx';

/**
 * A panel, and the records or families that it reads from `live.records`. A record that depends on
 * a choice is not listed: the panel takes it with `useRecord`, or a book with `useBook`.
 */
type Entry = [draw: (live: LiveState) => ComponentChildren, ...needs: (RecordName | Family)[]];

/** Each view's panels, in the order in which they stand. */
export const PANELS: Record<ViewName, Entry[]> = {
  market: [
    [(live) => <Headlines records={live.records} />, 'curve', 'analytics', 'context', 'etp:VXX'],
    [(live) => <CurvePanel curve={live.records.curve} />, 'curve'],
    [(live) => <MonthsPanel curve={live.records.curve} />, 'curve'],
    [(live) => <SmilePanel live={live} only="VIX" />],
    [(live) => <ProductsPanel live={live} />, 'etp'],
    [(live) => <FairValuePanel live={live} />, 'etp'],
    [(live) => <TermStructurePanel live={live} only="VIX" />, 'analytics'],
    [(live) => <ContextPanel context={live.records.context} />, 'context'],
  ],
  volatility: [
    [(live) => <SmilePanel live={live} />],
    [(live) => <TermStructurePanel live={live} />, 'analytics'],
    [(live) => <SkewPanel live={live} />, 'analytics'],
    [(live) => <SurfacePanel live={live} />, 'analytics'],
    [(live) => <RelativeValuePanel live={live} />],
    [(live) => <ArbitragesPanel analytics={live.records.analytics} />, 'analytics'],
    [(live) => <EventMovesPanel analytics={live.records.analytics} />, 'analytics'],
  ],
  chains: [[() => <ChainPanel />], [() => <RankingPanel />], [() => <TicketStrip />]],
  trade: [[(live) => <TicketPanels live={live} />], [(live) => <WhatIfPanel live={live} />]],
  risk: [
    [(live) => <RiskPanel live={live} />],
    [(live) => <AlertsPanel live={live} />, 'alerts'],
    [(live) => <PositionsPanel live={live} />],
    [(live) => <HedgesPanel live={live} />],
    [(live) => <ProfitDayPanel live={live} />],
  ],
  models: [
    [(live) => <ModelsPanel models={live.records.models} />, 'models'],
    [(live) => <JointModelPanel live={live} />],
  ],
  operations: [[(live) => <OperationsPanel records={live.records} />, 'status', 'source']],
};
