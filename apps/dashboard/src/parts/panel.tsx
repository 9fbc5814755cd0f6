import type { Status, Verdict } from '@vixd/records';
import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext, useEffect, useErrorBoundary } from 'preact/hooks';

/** How far the page has got with the records of its view. */
export const ProgressContext = createContext({ isLoading: false });

interface PanelProps {
  id: string;
  title: string;
  /** Of the record that the panel shows. */
  verdict: Verdict | undefined;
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
  const { isLoading } = useContext(ProgressContext);
  const reasons = verdict?.reasons ?? [];
  return (
    <section id={id} class="panel" data-status={verdict?.status} aria-label={title}>
      <header>
        <h2>{title}</h2>
        <StatusTag status={verdict?.status} />
        <div class="controls">{controls}</div>
      </header>
      {children ? (
        <>
          <div class="body">{children}</div>
          <Foot reasons={reasons} notes={verdict?.notes ?? []} summary={summary} />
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

/** Always one line high, so that a reason coming or going moves nothing. */
function Foot({ reasons, notes, summary }: Omit<Verdict, 'status'> & { summary?: string }): VNode {
  const line = (
    <span class={reasons.length > 0 ? 'line reason' : 'line'}>{reasons[0] ?? summary}</span>
  );
  if (reasons.length + notes.length === 0) return <footer title={summary}>{line}</footer>;
  const more = reasons.length > 1 ? `+${reasons.length - 1} more` : 'more';
  return (
    <details>
      <summary>
        {line}
        <span class="more">{reasons.length > 0 ? more : 'notes'}</span>
      </summary>
      <Remarks reasons={reasons} notes={summary ? [...notes, summary] : notes} />
    </details>
  );
}
