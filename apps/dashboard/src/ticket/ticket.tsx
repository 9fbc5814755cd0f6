import type { StructurePrice } from '@vixd/records';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { dollars, fixed, plain, signed, type Figure } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { CsvLink } from '../parts/download.tsx';
import { Facts, type Fact } from '../parts/facts.tsx';
import { Panel } from '../parts/panel.tsx';
import { clockOf } from '../times.ts';
import { LegEntry } from './leg-entry.tsx';
import { LegTable } from './leg-table.tsx';
import { PayoffPanel } from './payoff.tsx';
import { digitsOf, quoted, useTicketPrice } from './ticket-price.ts';
import { legText, useTicket, type Leg } from './ticket-state.ts';

const EMPTY = 'Pick or type a structure, or click a quote in a chain. Nothing is traded from here.';

/** The ticket and its payoff, which rest on one answer of the gateway. */
export function TicketPanels({ live }: { live: LiveState }): VNode {
  const { legs, unread, removeLeg, setLegs } = useTicket();
  const { answer, fault } = useTicketPrice(legs);
  const box = useRef<HTMLInputElement>(null);
  const atMarket = answer && withMarketPrices(legs, answer);
  const controls = legs.length > 0 && (
    <div class="tabs">
      <button
        type="button"
        aria-disabled={!atMarket}
        title="Buy each leg at its ask and sell it at its bid, where all have one"
        onClick={() => atMarket && setLegs(atMarket)}
      >
        At market
      </button>
      <button type="button" onClick={() => setLegs(legs.map(({ price, ...leg }) => leg))}>
        At model
      </button>
      <button type="button" onClick={() => setLegs(legs.map(reversed))}>
        Reverse
      </button>
      <button
        type="button"
        onClick={() => {
          setLegs([]);
          box.current?.focus();
        }}
      >
        Clear
      </button>
      <CsvLink name="structure" question={{ leg: legs.map(legText) }} of="the ticket's legs" />
    </div>
  );
  return (
    <>
      <Panel
        id="ticket"
        title="Ticket"
        verdict={answer}
        controls={controls}
        summary={
          answer &&
          `Priced at ${clockOf(answer.asOf)} · sensitivities are of the whole ticket, in dollars`
        }
      >
        <LegEntry live={live} box={box} />
        {unread.length > 0 && (
          <p class="remark reason" role="alert">
            Left out of the address, since a leg is QUANTITY CONTRACT@PRICE: {unread.join('; ')}
          </p>
        )}
        {legs.length === 0 ? (
          <p class="lacking">{EMPTY}</p>
        ) : (
          <>
            <LegTable
              legs={legs}
              priced={answer?.legs}
              onRemove={(index) => {
                removeLeg(index);
                if (index === legs.length - 1) box.current?.focus();
              }}
            />
            {fault && (
              <p class="remark reason" role="alert">
                {fault}
              </p>
            )}
            <Facts facts={priceFacts(answer)} />
            <Facts facts={riskFacts(answer)} />
          </>
        )}
      </Panel>
      <PayoffPanel
        answer={answer}
        lacking={legs.length > 0 && !fault ? 'Pricing the ticket.' : undefined}
      />
    </>
  );
}

function reversed({ instrument, quantity }: Leg): Leg {
  return { instrument, quantity: -quantity };
}

function withMarketPrices(legs: readonly Leg[], answer: StructurePrice): Leg[] | undefined {
  const priced = legs.map((leg, index) => {
    return { ...leg, price: answer.legs[index][leg.quantity > 0 ? 'ask' : 'bid'] ?? undefined };
  });
  return priced.every(({ price }) => price !== undefined) ? priced : undefined;
}

function priceFacts(answer: StructurePrice | undefined): (Fact | false)[] {
  const {
    price,
    bid,
    ask,
    cost,
    value,
    packages = 1,
    standardError = null,
    legs = [],
  } = answer ?? {};
  const isCredit = (cost ?? 0) < 0;
  const isTraded = legs.some(({ tradePrice }) => tradePrice !== null);
  const edge = (value ?? 0) - (cost ?? 0);
  const count = packages === 1 ? '' : ` for ${plain(packages)}`;
  return [
    ['Bid', quoted(bid, answer), "To sell it, from the legs' own quotes"],
    ['Model', <b>{quoted(price, answer)}</b>, 'Of one package. A negative price is a credit'],
    ['Ask', quoted(ask, answer), "To buy it, from the legs' own quotes"],
    [
      (isCredit ? 'Credit' : 'Cost') + count,
      dollars(cost && Math.abs(cost)),
      'Futures count at their whole price',
    ],
    isTraded && ['Edge', signed(edge, digitsOf(edge)), "The model's value less your cost"],
    standardError !== null && ['Standard error', quoted(standardError, answer)],
  ];
}

function riskFacts(answer: StructurePrice | undefined): (Fact | false)[] {
  const { equity, legs = [], unknown = [] } = answer ?? {};
  const amount = (of: Figure): string => signed(of, digitsOf(of));
  const known = (name: 'netDelta' | 'gamma' | 'vega' | 'theta'): string =>
    unknown.includes(name) ? 'unknown' : amount(answer?.[name]);
  const ofVolatility: Fact[] = [
    ['Delta', known('netDelta'), 'For a rise of one point in every VX future'],
    ['Gamma', known('gamma'), 'The change in delta for that rise'],
    ['Vega', known('vega'), 'For a rise of one volatility point'],
  ];
  const ofEquity: Fact[] = [
    ['SPX delta', amount(equity?.delta), 'For a rise of one point in the index'],
    ['SPX gamma', signed(equity?.gamma, 4), 'The change in that delta for that rise'],
    ['SPX vega', amount(equity?.vega), "For a rise of one point in SPX's volatility"],
  ];
  const isAllEquity = equity && legs.every((leg) => leg.equityDelta !== undefined);
  return [
    ...(isAllEquity ? [] : ofVolatility),
    ...(equity ? ofEquity : []),
    ['Theta', known('theta'), 'Over one calendar day'],
    ...(answer?.products ?? []).map(({ symbol, shares }): Fact => [
      `As ${symbol} shares`,
      fixed(shares, 1),
    ]),
  ];
}
