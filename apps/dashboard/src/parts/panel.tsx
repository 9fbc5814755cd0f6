import type { Status, Verdict } from '@vixd/records';
import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext, useEffect, useErrorBoundary, useState } from 'preact/hooks';
import { withRecordTitle } from '../live/record-names.ts';
import { clockOf } from '../times.ts';

/** How far the page has got with the records of its view. */
export const ProgressContext = createContext<{ isLoading: boolean; marketTime?: string }>({
  isLoading: false,
});

/** Large records come less often, and the longer models take their time. */
const LAG_MS = 5000;

interface PanelProps {
  id: string;
  title: string;
  /** Of the record that the panel shows. */
  verdict: (Verdict & { asOf?: string }) | undefined;
  controls?: ComponentChildren;
  /** A line of context for the foot, which gives way to the record's reasons. */
  summary?: string;
  /** Shown when there are no children. */
  lacking?: string;
  children?: ComponentChildren;
}

export function Panel(props: PanelProps): VNode {
  const {
    id,
    title,
    verdict,
    controls,
    summary,
    lacking = 'Waiting for figures.',
    children,
  } = props;
  const { isLoading, marketTime = '' } = useContext(ProgressContext);
  const reasons = verdict?.reasons.map(withRecordTitle) ?? [];
  const asOf = verdict?.asOf ?? '';
  const lags = Date.parse(marketTime) - Date.parse(asOf) > LAG_MS;
  return (
    <section id={id} tabIndex={-1} class="panel" data-status={verdict?.status} aria-label={title}>
      <header>
        <h2>{title}</h2>
        <StatusTag status={verdict?.status} />
        <div class="controls">{controls}</div>
      </header>
      {children ? (
        <>
          <div class="body">{children}</div>
          <Foot
            reasons={reasons}
            notes={verdict?.notes ?? []}
            summary={summary}
            asOf={lags ? asOf : undefined}
          />
        </>
      ) : (
        <div class="lacking">
          {(reasons.length > 0 ? reasons : [isLoading && !verdict ? 'Loading…' : lacking]).map(
            (text) => (
              <p>{text}</p>
            ),
          )}
        </div>
      )}
    </section>
  );
}

/** Keeps a record that cannot be drawn from taking the rest of the page with it. */
export function Contained({ children }: { children: ComponentChildren }): VNode {
  const [fault, retry] = useErrorBoundary((error) => console.error(error)) as [unknown, () => void];
  useEffect(() => {
    const timer = fault ? setTimeout(retry, 5000) : undefined;
    return () => clearTimeout(timer);
  }, [fault]);
  if (!fault) return <>{children}</>;
  return (
    <section class="panel">
      <p class="lacking">This panel cannot draw its record. The browser’s console has the cause.</p>
    </section>
  );
}

export function StatusTag({ status }: { status: Status | undefined }): VNode | null {
  return status && status !== 'ok' ? <span class={`tag ${status}`}>{status}</span> : null;
}

export function Remarks({ reasons, notes }: Omit<Verdict, 'status'>): VNode {
  return (
    <ul class="remarks">
      {reasons.map((reason) => (
        <li class="reason">{reason}</li>
      ))}
      {notes.map((note) => (
        <li>{note}</li>
      ))}
    </ul>
  );
}

interface FootProps extends Pick<Verdict, 'reasons' | 'notes'> {
  summary: string | undefined;
  /** Of figures that are behind the rest of the page. */
  asOf: string | undefined;
}

/** Always one line high, so that a reason coming or going moves nothing. */
function Foot({ reasons, notes, summary, asOf }: FootProps): VNode {
  const [hints, setHints] = useState<string[] | undefined>(undefined);
  const more = reasons.length > 1 ? `+${reasons.length - 1} more` : 'more';
  return (
    <footer>
      <details
        onToggle={({ currentTarget: foot }) => setHints(foot.open ? hintsBeside(foot) : undefined)}
        onKeyDown={({ key, currentTarget }) => key === 'Escape' && (currentTarget.open = false)}
      >
        <summary>
          {asOf && <b>As of {clockOf(asOf)}</b>}
          <span class={reasons.length > 0 ? 'line reason' : 'line'}>{reasons[0] ?? summary}</span>
          <span class="more">{reasons.length > 0 ? more : 'notes'}</span>
        </summary>
        {hints && <Remarks reasons={reasons} notes={[...notes, summary ?? [], ...hints].flat()} />}
      </details>
    </footer>
  );
}

/** What a pointer would be told in this panel, for those who use keys or a finger. */
function hintsBeside(foot: HTMLElement): string[] {
  const hinted = foot.closest('.panel')?.querySelectorAll<HTMLElement>('.body [title]:not(a)');
  const lines = [...(hinted ?? [])]
    .filter((one) => one.title && !one.closest('.expiries, .scenario-grid td'))
    .map((one) => {
      const label = (one.querySelector('dt') ?? one).textContent?.trim();
      return label && !one.title.startsWith(label) ? `${label}: ${one.title}` : one.title;
    });
  return [...new Set(lines)];
}
