import { proshares } from './anchors/proshares.ts';
import { treasury } from './anchors/treasury.ts';
import { databento } from './databento/index.ts';
import { dxlink } from './dxlink/index.ts';
import { ibkr } from './ibkr/index.ts';
import type { Source } from './source.ts';
import { topic } from './topic/index.ts';
import { watch } from './watch/index.ts';

/** What `--feed NAME` can name. A new source is a folder beside this file, and a line here. */
export const SOURCES: readonly Source[] = [
  // One on each line, in the order of their names.
  databento,
  dxlink,
  ibkr,
  proshares,
  topic,
  treasury,
  watch,
];
