import { createContext } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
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

/** The browser's Back and Forward move through the views. */
export function useView(): [View, (change: Partial<View>, how?: 'replace') => void] {
  const [search, setSearch] = useState(location.search);
  useEffect(() => addEventListener('popstate', () => setSearch(location.search)), []);
  const view = useMemo(() => viewIn(search), [search]);
  const change = (fields: Partial<View>, how?: 'replace'): void => {
    const { at, overlays } = { ...viewIn(location.search), ...fields };
    const parts = [
      ...(at === undefined || Number.isNaN(at) ? [] : [`at=${isoSeconds(at)}`]),
      ...overlays.map((moment) => `overlay=${moment}`),
    ];
    const address = location.pathname + (parts.length > 0 ? `?${parts.join('&')}` : '');
    history[how === 'replace' ? 'replaceState' : 'pushState'](null, '', address);
    setSearch(location.search);
  };
  return [view, change];
}

function viewIn(search: string): View {
  const query = new URLSearchParams(search);
  const at = query.get('at');
  const [overlays, unused] = [new Set<string>(), [] as string[]];
  for (const text of query.getAll('overlay')) {
    const time = instantOf(text);
    if (Number.isNaN(time) || overlays.size === MOST_OVERLAYS) unused.push(text);
    else overlays.add(text.length === 'YYYY-MM-DD'.length ? text : isoSeconds(time));
  }
  return { at: at === null ? undefined : instantOf(at), overlays: [...overlays], unused };
}
