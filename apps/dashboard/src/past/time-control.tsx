import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clockOf, instantOf, isoSeconds, longDate, tradingDateOf } from '../times.ts';
import { NO_ARCHIVE, useAnswer } from './archive.ts';
import { momentName } from './overlays.ts';
import { MOST_OVERLAYS, type View } from './view.ts';

const [MINUTE_MS, DAY_MS] = [60_000, 86_400_000];
/** A held arrow key or a drag asks for one moment when it rests. */
const REST_MS = 250;
const EARLIER = { '5 minutes before': 5, '30 minutes before': 30, '2 hours before': 120 };

interface TimeControlProps {
  view: View;
  hasArchive: boolean | undefined;
  /** Whether to say so if there is no archive. */
  explainsLack: boolean;
  /** The present's. */
  marketTime: number | undefined;
  onChange: (change: Partial<View>, how?: 'replace') => void;
}

export function TimeControl({ hasArchive, explainsLack, ...props }: TimeControlProps): VNode {
  return (
    <section id="time-control" aria-label="Time control">
      {hasArchive && <Controls {...props} />}
      {hasArchive === false && explainsLack && <p>{NO_ARCHIVE}</p>}
      {props.view.unused?.map((text) => (
        <p class="reason">
          The address’s overlay “{text}” is not shown: the page takes {MOST_OVERLAYS}, as 2026-09-10
          or 2026-09-10T10:30.
        </p>
      ))}
    </section>
  );
}

function Controls({
  view,
  marketTime,
  onChange,
}: Omit<TimeControlProps, 'hasArchive' | 'explainsLack'>): VNode {
  // The archive grows, so its days and their ends are asked for again as the minutes pass.
  const version = Math.floor(Date.now() / (MINUTE_MS / 2));
  const { body, fault } = useAnswer<{ days: string[] }>('v1/archive', version);
  const days = body?.days ?? [];
  const shown = (Number.isNaN(view.at) ? undefined : view.at) ?? marketTime;
  const date = shown === undefined ? '9999' : tradingDateOf(shown);
  const day = days.find((each) => each >= date) ?? days.at(-1);
  const dayPath = day && `v1/archive/days/${day}`;
  const extent = useAnswer<{ from: string; to: string }>(dayPath, version);
  if (!day) return <p>{fault ?? (body && 'The archive has no records yet.')}</p>;

  const span = extent.path === dayPath ? extent.body : undefined;
  // The archive is written some seconds behind, and the present's day runs up to market time.
  const presentOn = (onDay: string): number =>
    marketTime !== undefined && tradingDateOf(marketTime) === onDay ? marketTime : -Infinity;
  const goTo = (onDay: string, clock: string): void => {
    // A trading day opens at 18:00 on the evening before.
    const eve = new Date(Date.parse(onDay) - DAY_MS).toISOString().slice(0, 10);
    const at = instantOf(`${clock >= '18' ? eve : onDay}T${clock}`);
    if (!Number.isNaN(at)) onChange({ at });
  };
  const isPast = view.at !== undefined;
  const clock = isPast && shown !== undefined ? clockOf(shown) : '';
  return (
    <>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          const fields = new FormData(event.currentTarget);
          goTo(fields.get('day') as string, (fields.get('time') as string).replace(/^\d:/, '0$&'));
        }}
      >
        <Fields key={day} days={days} day={day} clock={clock} />
        <button type="submit">Show</button>
      </form>
      {span && (
        <Slider
          from={Date.parse(span.from)}
          to={Math.max(Date.parse(span.to), presentOn(day))}
          at={isPast ? shown : undefined}
          onMove={(at) => onChange({ at }, isPast ? 'replace' : undefined)}
        />
      )}
      <OverlayMenu
        overlays={view.overlays}
        shown={shown}
        closes={days.filter((each) => each < date)}
        onChange={(overlays) => onChange({ overlays })}
      />
    </>
  );
}

/** What is typed stays as it is while the page updates round it. */
function Fields({ days, day, clock }: { days: string[]; day: string; clock: string }): VNode {
  const [chosen, setChosen] = useState(day);
  const [typed, setTyped] = useState(clock);
  useLayoutEffect(() => setTyped(clock), [clock]);
  return (
    <>
      <label>
        Go back to
        <select
          name="day"
          value={chosen}
          onChange={(event) => setChosen(event.currentTarget.value)}
        >
          {days.toReversed().map((each) => (
            <option key={each} value={each}>
              {longDate(each)}
            </option>
          ))}
        </select>
      </label>
      <input
        name="time"
        aria-label="Time in New York"
        title="A New York time such as 10:30 or 15:45:10"
        placeholder="10:30"
        pattern="([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d)?"
        autocomplete="off"
        required
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
    </>
  );
}

interface SliderProps {
  from: number;
  to: number;
  /** Undefined in the present, which is its right end. */
  at: number | undefined;
  onMove: (at: number) => void;
}

function Slider({ from, to, at, onMove }: SliderProps): VNode {
  const [held, setHeld] = useState<number | undefined>(undefined);
  const timer = useRef<number | undefined>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  const step = to - from > 5 * MINUTE_MS ? MINUTE_MS : 10_000;
  const [min, max] = [from, to].map((time) => Math.ceil(time / step) * step);
  const value = held ?? at ?? max;
  const move = (time: number): void => {
    setHeld(time);
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => {
      onMove(time);
      setHeld(undefined);
    }, REST_MS);
  };
  const words = (held ?? at) === undefined ? 'Now' : clockOf(value);
  return (
    <div class="slider">
      <span>{clockOf(min).slice(0, 5)}</span>
      <input
        type="range"
        aria-label="Time of day"
        aria-valuetext={words}
        {...{ min, max, step, value }}
        onInput={(event) => move(event.currentTarget.valueAsNumber)}
      />
      <b>{words}</b>
    </div>
  );
}

interface OverlayMenuProps {
  overlays: string[];
  shown: number | undefined;
  /** The days that have closed, oldest first. */
  closes: string[];
  onChange: (overlays: string[]) => void;
}

function OverlayMenu({ overlays, shown, closes, onChange }: OverlayMenuProps): VNode {
  const [choice, setChoice] = useState(Object.keys(EARLIER)[0]);
  const minutes = (EARLIER as Partial<Record<string, number>>)[choice];
  const add = (): void => {
    const before = shown !== undefined && isoSeconds(shown - MINUTE_MS * (minutes ?? 0));
    const moment = choice.startsWith('This') || minutes ? before : choice;
    if (moment) onChange([...new Set([...overlays, moment])].slice(-MOST_OVERLAYS));
  };
  return (
    <div class="overlays">
      <label>
        Overlay
        <select value={choice} onChange={(event) => setChoice(event.currentTarget.value)}>
          {['This moment', ...Object.keys(EARLIER)].map((words) => (
            <option key={words}>{words}</option>
          ))}
          {closes.toReversed().map((day) => (
            <option key={day} value={day}>
              {momentName(day)}
            </option>
          ))}
        </select>
      </label>
      <button type="button" onClick={add}>
        Add
      </button>
      {overlays.map((moment, index) => (
        <button
          key={moment}
          type="button"
          aria-label={`Remove the overlay of ${momentName(moment)}`}
          onClick={() => onChange(overlays.filter((each) => each !== moment))}
        >
          {index + 1}: {momentName(moment)} ×
        </button>
      ))}
    </div>
  );
}
