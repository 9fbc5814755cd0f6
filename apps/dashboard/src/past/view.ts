import { createContext } from 'preact';
import { useMemo } from 'preact/hooks';
import { changeQuery, useQuery } from '../address.ts';
import { instantOf, isoSeconds } from '../times.ts';

/** What the page is asked to show. It lives in the address, so that it can be shared. */
export interface View {
  /** A past moment. Undefined for the present, and NaN if the address names no real time. */
  at: number | undefined;
  /** The moments whose curves and smiles are laid over those shown: times, or dates for closes. */
  overlays: string[];
  /** The address's overlays that are no times, or are too many. */
  unused?: string[];
}

export const MOST_OVERLAYS = 3;

/** What every panel may need to know of the time control. `at` is that of the figures shown. */
export const ViewContext = createContext<View & { hasArchive: boolean | undefined }>({
  at: undefined,
  overlays: [],
  hasArchive: undefined,
});

export function useView(): [View, (change: Partial<View>, how?: 'replace') => void] {
  const query = useQuery();
  const [at, overlays] = [query.get('at'), query.getAll('overlay')];
  const view = useMemo(() => viewOf(at, overlays), [at, overlays.join('&')]);
  return [view, changeView];
}

function changeView(change: Partial<View>, how?: 'replace'): void {
  const { at, overlays } = change;
  changeQuery(
    {
      ...('at' in change && { at: at === undefined ? undefined : isoSeconds(at) }),
      ...(overlays && { overlay: overlays }),
    },
    how,
  );
}

function viewOf(at: string | null, moments: string[]): View {
  const [overlays, unused] = [new Set<string>(), [] as string[]];
  for (const text of moments) {
    const time = instantOf(text);
    if (Number.isNaN(time) || overlays.size === MOST_OVERLAYS) unused.push(text);
    else overlays.add(text.length === 'YYYY-MM-DD'.length ? text : isoSeconds(time));
  }
  return { at: at === null ? undefined : instantOf(at), overlays: [...overlays], unused };
}
