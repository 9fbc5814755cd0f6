import type { Quote } from '@vixd/market';
import type { FileReport } from '../file-report.ts';
import type { ReadOptions } from '../read-options.ts';
import { nothingUsable, startReading } from '../reading.ts';
import type { Source } from '../source.ts';
import { cutLines } from '../text/lines.ts';
import { Hints } from './hints.ts';
import { readEventLines } from './json-files.ts';

export interface EventStream {
  /** In their order of arrival. */
  batches: AsyncIterable<Quote[]>;
  /** Grows as the batches are read. */
  report: FileReport;
}

/** Whether text starts as a producer's line does. The line may be unfinished. */
export function startsWithEvent(head: string): boolean {
  return /^\s*\{[^\r\n{[]*"(?:ts|kind)" ?:/.test(head);
}

/** Reads UTF-8 JSON Lines in one pass, so that each event is given as soon as its line ends. */
export function readEventStream(source: Source, options: ReadOptions): EventStream {
  const reading = { ...startReading(source, options), hints: new Hints(options) };
  async function* text(): AsyncGenerator<string> {
    const decoder = new TextDecoder();
    for await (const chunk of source.open()) yield decoder.decode(chunk, { stream: true });
  }
  async function* batches(): AsyncGenerator<Quote[]> {
    yield* readEventLines(reading, cutLines(source.name, text()));
    if (reading.report.accepted === 0) throw nothingUsable(reading.report, 'rows');
  }
  return { batches: batches(), report: reading.report };
}
