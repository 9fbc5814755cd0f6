import type { ChainQuote, OptionChain } from '@vixd/records';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { fixed, plain, signed } from '../figures.ts';
import type { Leg } from '../ticket/ticket-state.ts';
import { describeEdge, Edge, modelPrice, quoted, RIGHTS, volPoints } from './edge.tsx';
import { moveFocus } from './roving.ts';

type Right = ChainQuote['right'];
type Side = 'bid' | 'ask';

interface Figure {
  title: string;
  hint: string;
  cell: (quote: ChainQuote) => ComponentChildren;
}

const perContract = (of: string): string => `Dollars that one contract gains for ${of}`;
const SIDES: Side[] = ['bid', 'ask'];
const FIGURES: Figure[] = [
  { title: 'Model', hint: 'The published fit’s price', cell: ({ model }) => modelPrice(model) },
  {
    title: 'Edge',
    hint: 'Dollars a contract left after crossing the spread, against a fit without this strike',
    cell: (quote) => <Edge quote={quote} />,
  },
  {
    title: 'Vol %',
    hint: 'The model’s volatility, with its error bar',
    cell: ({ modelVol, volError }) => (
      <>
        {volPoints(modelVol)}
        {volError !== null && <small> ±{volPoints(volError)}</small>}
      </>
    ),
  },
  {
    title: 'Delta',
    hint: perContract('a point of every VX future, or of the S&P 500'),
    cell: ({ delta, equityDelta }) =>
      fixed(equityDelta ?? (equityDelta === null ? null : delta), 1),
  },
  {
    title: 'Gamma',
    hint: 'The change of delta for the same move',
    cell: ({ gamma, equityGamma }) =>
      equityGamma === undefined ? fixed(gamma, 2) : fixed(equityGamma, 3),
  },
  {
    title: 'Vega',
    hint: perContract('a vol point'),
    cell: ({ vega, equityVega }) => fixed(equityVega ?? vega, equityVega === undefined ? 2 : 0),
  },
  {
    title: 'Theta',
    hint: perContract('a calendar day'),
    cell: ({ theta }) => fixed(theta, Math.abs(theta ?? 0) < 10 ? 2 : 0),
  },
];
const SHARES: Figure = {
  title: 'Shares',
  hint: 'One contract’s delta in the product’s own shares',
  cell: ({ shareDelta }) => fixed(shareDelta, 0),
};

interface ChainTableProps {
  chain: OptionChain;
  /** Both, either side of the strikes, or one where there is no room. */
  rights: Right[];
  /** The contract that the address points to. */
  sought: string | undefined;
  legs: readonly Leg[];
  onTrade: (leg: Leg) => void;
}

/** Give it a new key for each chain, so that it opens at the money or at the contract sought. */
export function ChainTable({ chain, rights, sought, legs, onTrade }: ChainTableProps): VNode {
  const { quotes, forward } = chain;
  const shown = quotes.filter(({ right }) => rights.includes(right));
  const [chosen, setChosen] = useState<{ instrument?: string; side?: Side }>({
    instrument: sought,
  });
  const active =
    shown.find(({ instrument }) => instrument === chosen.instrument) ??
    shown.find(({ strike }) => strike >= forward) ??
    shown.at(-1);
  const activeSide = chosen.side ?? (active?.action === 'buy' ? 'ask' : 'bid');
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (frame.current) reveal(frame.current, sought !== undefined && active?.instrument === sought);
  }, []);

  const hasShares = quotes.some(({ shareDelta }) => shareDelta !== undefined);
  const figures = hasShares ? FIGURES.toSpliced(3, 0, SHARES) : FIGURES;
  const isMirrored = (right: Right): boolean => rights.length > 1 && right === rights[0];
  const columnsOf = (right: Right): (Side | Figure)[] =>
    isMirrored(right) ? [...figures.toReversed(), ...SIDES] : [...SIDES, ...figures];
  /** Sets the strikes' column between two rights, or before one. */
  const around = (strike: VNode, cellsOf: (right: Right) => ComponentChildren): ComponentChildren =>
    rights.map(cellsOf).toSpliced(rights.length - 1, 0, strike);

  const button = (quote: ChainQuote, side: Side): VNode => {
    const { instrument, strike, right } = quote;
    const [quantity, verb] = side === 'bid' ? [-1, 'Sell'] : [1, 'Buy'];
    const held = legs
      .filter((leg) => leg.instrument === instrument)
      .reduce((sum, leg) => sum + leg.quantity, 0);
    const choose = (): void => setChosen({ instrument, side });
    return (
      <button
        type="button"
        data-column={right + side}
        tabIndex={quote === active && side === activeSide ? 0 : -1}
        aria-label={`${verb} the ${strike} ${RIGHTS[right]} at ${quoted(quote[side])}`}
        aria-describedby={quote === active ? 'quote-detail' : undefined}
        onFocus={choose}
        onClick={() => {
          choose();
          onTrade({ instrument, quantity, price: quote[side] });
        }}
      >
        {held * quantity > 0 && <sup>{signed(held, 0)}</sup>}
        {quoted(quote[side])}
      </button>
    );
  };

  const cellsOf = (quote: ChainQuote | undefined, right: Right): VNode[] =>
    columnsOf(right).map((column) => {
      if (!quote) return <td />;
      const classes = [
        typeof column === 'string' && 'trade',
        quote.strike < forward === (right === 'C') && 'in-the-money',
        quote === active && 'active',
      ];
      const { instrument } = quote;
      return (
        <td
          class={classes.filter(Boolean).join(' ')}
          onClick={typeof column === 'string' ? undefined : () => setChosen({ instrument })}
        >
          {typeof column === 'string' ? button(quote, column) : column.cell(quote)}
        </td>
      );
    });

  const rows = new Map<number, Partial<Record<Right, ChainQuote>>>();
  for (const quote of shown)
    rows.set(quote.strike, { ...rows.get(quote.strike), [quote.right]: quote });
  const firstAbove = shown.find(({ strike }) => strike >= forward)?.strike;
  return (
    <>
      <div class="chain-frame" ref={frame}>
        <table onKeyDown={moveFocus}>
          <thead>
            {rights.length > 1 && (
              <tr>
                {around(<td />, (right) => (
                  <th scope="colgroup" colSpan={figures.length + SIDES.length} class={right}>
                    {right === 'C' ? 'Calls' : 'Puts'}
                  </th>
                ))}
              </tr>
            )}
            <tr>
              {around(
                <th scope="col" class="strike">
                  Strike
                </th>,
                (right) => columnsOf(right).map(heading),
              )}
            </tr>
          </thead>
          <tbody>
            {[...rows].map(([strike, row]) => (
              <tr key={strike} class={strike === firstAbove ? 'above-forward' : undefined}>
                {around(
                  <th scope="row" class="strike">
                    {plain(strike)}
                  </th>,
                  (right) => cellsOf(row[right], right),
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <p id="quote-detail">
        {active ? (
          <>
            <b>
              {plain(active.strike)} {RIGHTS[active.right]}.
            </b>{' '}
            {describeEdge(active)}
          </>
        ) : (
          `No ${RIGHTS[rights[0]]} of this expiry has a bid and an ask.`
        )}
      </p>
    </>
  );
}

function heading(column: Side | Figure): VNode {
  if (column === 'bid') return heading({ title: 'Bid', hint: 'Click one to sell', cell: String });
  if (column === 'ask') return heading({ title: 'Ask', hint: 'Click one to buy', cell: String });
  return (
    <th scope="col" title={column.hint}>
      {column.title}
    </th>
  );
}

/** Centres the table's tab stop. The page itself moves only to a contract that was asked for. */
function reveal(frame: HTMLElement, isSought: boolean): void {
  const stop = frame.querySelector<HTMLElement>('[tabindex="0"]');
  const strike = stop?.closest('tr')?.querySelector('th')?.getBoundingClientRect();
  if (!stop || !strike) return;
  const { top, bottom, left, right } = frame.getBoundingClientRect();
  frame.scrollTop += (strike.top + strike.bottom - top - bottom) / 2;
  frame.scrollLeft += (strike.left + strike.right - left - right) / 2;
  if (isSought) stop.focus();
}
