import type { VNode } from 'preact';
import { DAYS_A_YEAR, daysAway, longDate, monthOf } from '../times.ts';
import { Tabs } from './tabs.tsx';

const FRIDAY = 5;

interface Dated {
  expiry: string;
  /** SPX and SPXW can share a date. */
  root?: string;
  t: number;
}

const keyOf = ({ expiry, root }: Dated): string => (root ? `${root} ${expiry}` : expiry);

interface ExpiryTabsProps<Slice> {
  slices: Slice[];
  chosen: Slice;
  onChoose: (key: string) => void;
  classOf?: (slice: Slice) => string;
}

/**
 * The chosen expiry while it is listed. Otherwise the one nearest thirty days, with a preference for
 * a month's third week, where the liquid monthly options nearly always expire.
 */
export function sliceFor<Slice extends Dated>(slices: Slice[], key: string): Slice | undefined {
  const distance = (slice: Slice): number => {
    const isThirdWeek = Math.ceil(Number(slice.expiry.slice(8)) / 7) === 3;
    // An underlying with several roots has an expiry on every day of that week.
    const isMonthly = isThirdWeek && (!slice.root || new Date(slice.expiry).getUTCDay() === FRIDAY);
    return Math.abs(slice.t * DAYS_A_YEAR - 30) + (isMonthly ? 0 : 20);
  };
  const nearest = slices.toSorted((a, b) => distance(a) - distance(b)).at(0);
  return slices.find((slice) => keyOf(slice) === key) ?? nearest;
}

export function ExpiryTabs<Slice extends Dated>(props: ExpiryTabsProps<Slice>): VNode {
  const { slices, chosen, onChoose, classOf } = props;
  const tabs = slices.map((slice) => ({
    value: keyOf(slice),
    title: `${slice.root ?? ''} ${longDate(slice.expiry)}, ${daysAway(slice.t)}`.trim(),
    class: classOf?.(slice),
    label: (
      <>
        <small>{monthOf(slice.expiry)}</small>
        {slice.t < 1 ? slice.expiry.slice(8) : `’${slice.expiry.slice(2, 4)}`}
        {slice.root && <small class="root">{slice.root}</small>}
      </>
    ),
  }));
  return (
    <Tabs class="expiries" label="Expiry" tabs={tabs} chosen={keyOf(chosen)} onChoose={onChoose} />
  );
}
