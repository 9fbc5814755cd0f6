import { SOURCES } from '@vixd/sources';
import { Option } from 'commander';
import { collect } from './input-options.ts';
import type { InputFlags } from './input-options.ts';

export interface FeedFlags extends InputFlags {
  feed?: string[];
  watch?: string[];
  check?: boolean;
  json?: boolean;
  redis?: string;
  simulate?: boolean;
  kafka?: string;
  speed?: string;
  regime?: string;
  seed?: string;
}

export function feedOption(): Option {
  const names = SOURCES.flatMap(({ name }) => (name === 'watch' ? [] : name)).join(', ');
  return new Option('--feed <name>', `a live source; may be repeated: ${names}`).argParser(collect);
}

export function watchOption(): Option {
  const description = 'read each file that appears in this folder; may be repeated';
  return new Option('--watch <dir>', description).argParser(collect);
}
