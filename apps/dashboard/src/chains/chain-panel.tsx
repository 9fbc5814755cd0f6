import type { ChainName, OptionChain } from '@vixd/records';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { changeQuery, useQuery } from '../address.ts';
import { counted, fixed } from '../figures.ts';
import { useCalculation } from '../live/calculation.ts';
import { CsvLink } from '../parts/download.tsx';
import { ExpiryTabs, sliceFor } from '../parts/expiry-tabs.tsx';
import { Panel } from '../parts/panel.tsx';
import { Picker } from '../parts/picker.tsx';
import { Tabs } from '../parts/tabs.tsx';
import { useTicket } from '../ticket/ticket-state.ts';
import { clockOf, daysAway, longDate } from '../times.ts';
import { ViewLink } from '../views/view-link.tsx';
import { ChainTable } from './chain-table.tsx';

const NARROW = matchMedia('(width < 700px)');
const RIGHT_TABS = [
  { value: 'C' as const, label: 'Calls' },
  { value: 'P' as const, label: 'Puts' },
];

/** The address has `chain=ROOT[:EXPIRY[:STRIKE and right]]`, as a contract's name begins. */
export function ChainPanel(): VNode {
  const query = useQuery();
  const wanted = (query.get('chain') ?? query.get('underlying') ?? '').toUpperCase();
  const listing = useCalculation<{ expiries: ChainName[] }>('expiries', {}, 5000);
  const all = listing.answer?.expiries ?? [];
  const [root, expiry = '', contract = ''] = wanted.split(':');
  const symbol = (all.find((one) => one.root === root) ?? all.at(0))?.symbol;
  const ofSymbol = all.filter((one) => one.symbol === symbol);
  const hasRoots = ofSymbol.some((one) => one.root !== symbol);
  const tabs = ofSymbol.map((one) => ({ ...one, root: hasRoots ? one.root : undefined }));
  const tab = sliceFor(tabs, hasRoots ? `${root} ${expiry}` : expiry);
  const name = tab && { root: tab.root ?? tab.symbol, expiry: tab.expiry };
  const { answer: chain, fault } = useCalculation<OptionChain>('chain', name);
  const shown = name && `${name.root}:${name.expiry}`;
  const isAbsent = expiry
    ? shown !== `${root}:${expiry}`
    : root && !all.some((one) => one.root === root);

  const { legs, addLeg } = useTicket();
  const isNarrow = useIsNarrow();
  const [picked, pick] = useState<{ right: 'C' | 'P'; within: string }>();
  const right = picked?.within === wanted ? picked.right : contract.endsWith('P') ? 'P' : 'C';

  const controls = symbol && (
    <>
      {isNarrow && (
        <Tabs
          label="Right"
          tabs={RIGHT_TABS}
          chosen={right}
          onChoose={(chosen) => pick({ right: chosen, within: wanted })}
        />
      )}
      <Picker
        label="Underlying"
        values={[...new Set(all.map((one) => one.symbol))]}
        chosen={symbol}
        onChoose={(chosen) =>
          changeQuery({ chain: all.find((one) => one.symbol === chosen)?.root })
        }
      />
      {name && (
        <CsvLink name="chain" question={name} of={`the ${name.root} ${name.expiry} chain`} />
      )}
    </>
  );
  const choose = (key: string): void => {
    const chosen = hasRoots ? key.replace(' ', ':') : `${symbol}:${key}`;
    pick({ right, within: chosen });
    changeQuery({ chain: chosen });
  };
  return (
    <Panel
      id="chain"
      title={symbol ? `${symbol} chain` : 'Chain'}
      verdict={chain ?? (tab ? undefined : listing.answer)}
      controls={controls}
      summary={chain && summaryOf(chain)}
      lacking={listing.fault}
    >
      {tab && (
        <>
          <ExpiryTabs slices={tabs} chosen={tab} onChoose={choose} />
          {isAbsent && (
            <p class="aside reason" role="alert">
              {wanted} is not quoted. This is {shown}.
            </p>
          )}
          {chain ? (
            <ChainTable
              key={`${shown} ${wanted} ${isNarrow && right}`}
              chain={chain}
              rights={isNarrow ? [right] : ['C', 'P']}
              sought={contract ? wanted : undefined}
              legs={legs}
              onTrade={(leg) => addLeg(leg, { undoes: true })}
            />
          ) : (
            <p class="lacking">{fault ?? 'Pricing this expiry.'}</p>
          )}
          <p class="aside" role="status">
            {legs.length === 0 ? (
              'Click a bid to sell, or an ask to buy, on the ticket. Nothing is traded.'
            ) : (
              <ViewLink view="trade">Open the ticket: {counted(legs.length, 'leg')}</ViewLink>
            )}
          </p>
        </>
      )}
    </Panel>
  );
}

function summaryOf({ expiry, t, forward, asOf }: OptionChain): string {
  return `${longDate(expiry)}, ${daysAway(t)} · forward ${fixed(forward)} · fitted at ${clockOf(asOf)} · sensitivities in dollars for one contract`;
}

function useIsNarrow(): boolean {
  const [isNarrow, setIsNarrow] = useState(NARROW.matches);
  useEffect(() => {
    const follow = (): void => setIsNarrow(NARROW.matches);
    NARROW.addEventListener('change', follow);
    return () => NARROW.removeEventListener('change', follow);
  }, []);
  return isNarrow;
}
