import { databento } from './databento/index.ts';
import { ibkr } from './ibkr/index.ts';
import type { Source } from './source.ts';

/** What `--feed NAME` can name. A new source is a folder beside this file, and a line here. */
export const SOURCES: readonly Source[] = [
  // One on each line, in the order of their names.
  databento,
  ibkr,
];
