import type { ComponentChildren, VNode } from 'preact';
import { addressWith, changeQuery, useQuery, type QueryChange } from '../address.ts';

export const VIEW_TITLES = {
  market: 'Market',
  volatility: 'Volatility',
  chains: 'Chains',
  trade: 'Trade',
  risk: 'Risk',
  models: 'Models',
  operations: 'Operations',
};
export type ViewName = keyof typeof VIEW_TITLES;

/** The address's view, or the market. `unknown` is a name in the address that is no view's. */
export function useViewName(): { view: ViewName; unknown?: string } {
  const name = useQuery().get('view') ?? 'market';
  if (Object.hasOwn(VIEW_TITLES, name)) return { view: name as ViewName };
  return { view: 'market', unknown: name };
}

export function openView(view: ViewName, change?: QueryChange): void {
  changeQuery({ ...change, view });
  scrollTo(0, 0);
}

interface ViewLinkProps {
  view: ViewName;
  change?: QueryChange;
  class?: string;
  isCurrent?: boolean;
  onOpen?: () => void;
  children: ComponentChildren;
}

/** A real link, so that it can be copied or opened in another tab. It loads no page by itself. */
export function ViewLink(props: ViewLinkProps): VNode {
  const { view, change, isCurrent, onOpen, children } = props;
  const follow = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    openView(view, change);
    onOpen?.();
  };
  return (
    <a
      class={props.class}
      href={addressWith({ ...change, view })}
      aria-current={isCurrent ? 'page' : undefined}
      onClick={follow}
    >
      {children}
    </a>
  );
}

export function ViewLinks({ current }: { current: ViewName }): VNode {
  return (
    <nav class="views" aria-label="Views">
      {(Object.keys(VIEW_TITLES) as ViewName[]).map((view) => (
        <ViewLink key={view} view={view} isCurrent={view === current}>
          {VIEW_TITLES[view]}
        </ViewLink>
      ))}
    </nav>
  );
}
