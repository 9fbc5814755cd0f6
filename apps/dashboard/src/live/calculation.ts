import { markStale, type Calculated } from '@vixd/records';
import { useContext, useEffect, useState } from 'preact/hooks';
import { ask } from '../past/archive.ts';
import { ViewContext } from '../past/view.ts';
import { withNewYorkTimes } from '../times.ts';

/** A list is a repeated parameter. */
export type Question = Record<string, string | readonly string[] | undefined>;

export interface Calculation<Body> {
  /** Always of the present question. It is stale while it cannot be renewed. */
  answer?: Calculated<Body>;
  /** Why there is no answer. */
  fault?: string;
  /** The present question has neither yet. */
  isLoading: boolean;
}

/** Long enough for the next key of a number that is being typed. */
const DEBOUNCE_MS = 250;
const RETRY_AFTER_MS = 2000;
/** A page leaves the gateway this much idle time for each unit that its question took. */
const REST_RATIO = 3;
/** An answer is stale when its successor is this late. */
const OVERDUE_MS = 20_000;
const OF_THE_PAST = 'This is calculated from the present market only. Go back to now to see it.';
const NOT_RENEWED = 'These figures are not being updated.';

/** Asks `/v1/calculations/NAME`, and asks again as the market moves. No question asks nothing. */
export function useCalculation<Body>(
  name: string,
  question: Question | undefined,
  everyMs = 3000,
): Calculation<Body> {
  const isPast = useContext(ViewContext).at !== undefined;
  const path = question && !isPast ? calculationPath(name, question) : undefined;
  const [known, setKnown] = useState<Omit<Calculation<Body>, 'isLoading'> & { path?: string }>({});

  useEffect(() => {
    if (path === undefined) return undefined;
    const request = new AbortController();
    let answer: Calculated<Body> | undefined;
    let overdue: number | undefined;
    const lapse = (...reasons: string[]): void =>
      setKnown({ path, answer: answer && markStale(answer, NOT_RENEWED, ...reasons) });

    /** Gives the pause before the next request. */
    const load = async (): Promise<number> => {
      const startedAt = performance.now();
      const found = await ask<Calculated<Body>>(path, request.signal).catch((e: Error) => e);
      if (request.signal.aborted) return 0;
      clearTimeout(overdue);
      if (found instanceof Error) {
        // A refusal may end as the market or the book changes, so that is asked again too.
        const isRefused = [400, 404, 414].includes(found.cause as number);
        if (isRefused) answer = undefined;
        if (answer) lapse(found.message);
        else setKnown({ path, fault: found.message });
        return Math.max(RETRY_AFTER_MS, isRefused ? everyMs : 0);
      }
      // With nothing to calculate from, an answer has reasons and no figures.
      if (!Object.hasOwn(found, 'asOf')) {
        answer = undefined;
        setKnown({ path, fault: found.reasons.join(' ') });
        return RETRY_AFTER_MS;
      }
      answer = { ...found, reasons: found.reasons.map(withNewYorkTimes) };
      setKnown({ path, answer });
      const pauseMs = Math.max(everyMs, REST_RATIO * (performance.now() - startedAt));
      overdue = window.setTimeout(lapse, pauseMs + OVERDUE_MS);
      return pauseMs;
    };
    const follow = async (): Promise<void> => {
      const pauseMs = document.hidden ? DEBOUNCE_MS : await load();
      if (!request.signal.aborted) timer = window.setTimeout(() => void follow(), pauseMs);
    };
    let timer = window.setTimeout(() => void follow(), DEBOUNCE_MS);
    return () => {
      request.abort();
      clearTimeout(timer);
      clearTimeout(overdue);
      setKnown({});
    };
  }, [path, everyMs]);

  if (question && isPast) return { fault: OF_THE_PAST, isLoading: false };
  if (path === undefined || known.path !== path) return { isLoading: path !== undefined };
  return { answer: known.answer, fault: known.fault, isLoading: false };
}

export function calculationPath(name: string, question: Question): string {
  const pairs = Object.entries(question).flatMap(([key, values]) =>
    [values ?? []].flat().map((value) => [key, value]),
  );
  return `v1/calculations/${name}?${new URLSearchParams(pairs)}`;
}
