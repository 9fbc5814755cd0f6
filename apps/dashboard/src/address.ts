import { useLayoutEffect, useState } from 'preact/hooks';

/** New values of some query parameters. Undefined takes one out. */
export type QueryChange = Record<string, string | string[] | undefined>;

const listeners = new Set<() => void>();
const announce = (): void => listeners.forEach((listener) => listener());
addEventListener('popstate', announce);

/** What the page shows lives in its address, so that it can be reloaded, shared and gone back to. */
export function useQuery(): URLSearchParams {
  const [, setChanges] = useState(0);
  useLayoutEffect(() => {
    const listener = (): void => setChanges((count) => count + 1);
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }, []);
  return new URLSearchParams(location.search);
}

/** The present address with a change. Its path and its other parameters stay as they are written. */
export function addressWith(change: QueryChange): string {
  const kept = location.search
    .slice(1)
    .split('&')
    .filter((part) => part !== '' && !Object.hasOwn(change, part.split('=')[0]));
  const added = Object.entries(change).flatMap(([name, values = []]) =>
    [values].flat().map((value) => `${name}=${encodeURIComponent(value).replaceAll('%3A', ':')}`),
  );
  const query = [...kept, ...added].join('&');
  return location.pathname + (query && `?${query}`);
}

/** Back undoes a change, unless it `replace`s the last. */
export function changeQuery(change: QueryChange, how?: 'replace'): void {
  const address = addressWith(change);
  if (address === location.pathname + location.search) return;
  history[how === 'replace' ? 'replaceState' : 'pushState'](null, '', address);
  announce();
}

/** One parameter, which every panel that asks for it shares. */
export function useChoice(name: string): [string | undefined, (value: string) => void] {
  return [useQuery().get(name) ?? undefined, (value) => changeQuery({ [name]: value }, 'replace')];
}
