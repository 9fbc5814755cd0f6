import { InputError } from '@vixd/market';
import type { Skip } from '../file-report.ts';
import { describeSize, FILE_LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import { readText, type TextOptions } from './encoding.ts';

export interface Line {
  /** From 1. */
  number: number;
  /** Undefined where the line is too long to keep. */
  text: string | undefined;
  /** The file ends without ending this line, so it may be torn. */
  isUnended: boolean;
}

export const OVERSIZED_LINE: Skip = {
  reason: 'oversized',
  detail: `the line is longer than ${describeSize(FILE_LIMITS.lineCharacters)}`,
};

export const TORN_LINE: Skip = { reason: 'torn', detail: 'the file ends part-way through it' };

const LINE_END = /\r\n?|\n/;

/** A file's lines in batches, whatever ends them. Empty lines are numbered but left out. */
export function readLines(source: Source, options: TextOptions): AsyncGenerator<Line[]> {
  return cutLines(source.name, readText(source, options), source.firstLine);
}

/** Gives each line as soon as its end has come. */
export async function* cutLines(
  file: string,
  pieces: AsyncIterable<string>,
  firstLine = 1,
): AsyncGenerator<Line[]> {
  let [number, start, length] = [firstLine, '', 0];
  let afterReturn = false;
  const lineOf = (isUnended: boolean): Line => {
    return { number, text: length > FILE_LIMITS.lineCharacters ? undefined : start, isUnended };
  };

  for await (const piece of pieces) {
    if (piece === '') continue;
    const parts = (afterReturn && piece.startsWith('\n') ? piece.slice(1) : piece).split(LINE_END);
    afterReturn = piece.endsWith('\r');
    const lines: Line[] = [];
    for (let index = 0; index < parts.length; index++) {
      length += parts[index].length;
      if (length <= FILE_LIMITS.lineCharacters) start += parts[index];
      if (index === parts.length - 1) break;
      if (length > 0) lines.push(lineOf(false));
      [number, start, length] = [number + 1, '', 0];
    }
    if (length > FILE_LIMITS.documentCharacters) {
      const limit = describeSize(FILE_LIMITS.documentCharacters);
      throw new InputError(`${file}: line ${number} has no end within ${limit}.`);
    }
    if (lines.length > 0) yield lines;
  }
  if (length > 0) yield [lineOf(true)];
}
