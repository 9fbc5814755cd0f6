import type { Calendar, Instant, Quote } from '@vixd/market';
import type { SourceState } from '@vixd/records';
import type { Logger } from '@vixd/service';
import type { ConfiguredSource } from '../settings.ts';
import { DelayGate, type DelayChoice } from './delay-gate.ts';
import { Supervisor } from './supervisor.ts';
import { TIMING, type Timing } from './timing.ts';

export interface SourcesContext {
  log: Logger;
  now: () => Instant;
  calendar: Calendar;
  send: (quotes: Quote[]) => Promise<void>;
  delayChoice?: DelayChoice;
  timing?: Partial<Timing>;
}

export interface RunningSources {
  states(): SourceState[];
  /** Of the source at that place in the list. */
  state(index: number): SourceState;
  /** Says that another feed sends live quotes to the same store. */
  yieldToLive(): Promise<void>;
  /** Resolves once every source has been stopped or refused. Rejects if `send` does. */
  finished: Promise<void>;
  stop(): Promise<void>;
}

/** Runs the sources side by side. One that fails or is refused leaves the others running. */
export function startSources(
  sources: ConfiguredSource[],
  { delayChoice = 'auto', timing, ...context }: SourcesContext,
): RunningSources {
  const stopping = new AbortController();
  const around = {
    ...context,
    timing: { ...TIMING, ...timing },
    gate: new DelayGate(delayChoice),
    signal: stopping.signal,
  };
  const supervisors = sources.map((source) => new Supervisor(source, around));
  const runs = supervisors.map((supervisor) => supervisor.run());
  return {
    states: () => supervisors.map(({ state }) => state),
    state: (index) => supervisors[index].state,
    async yieldToLive() {
      const withdrawn = around.gate.yieldToLive();
      if (withdrawn.length > 0) await context.send(withdrawn);
    },
    finished: Promise.all(runs)
      .then(() => undefined)
      .finally(() => stopping.abort()),
    async stop() {
      stopping.abort();
      await Promise.allSettled(runs);
    },
  };
}
