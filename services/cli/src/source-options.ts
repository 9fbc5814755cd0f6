import { SOURCES } from '@vixd/sources';
import { Option } from 'commander';
import { collect } from './input-options.ts';

export function feedOption(): Option {
  const names = SOURCES.flatMap(({ name }) => (name === 'watch' ? [] : name)).join(', ');
  return new Option('--feed <name>', `a live source; may be repeated: ${names}`).argParser(collect);
}

export function watchOption(): Option {
  const description = 'read each file that appears in this folder; may be repeated';
  return new Option('--watch <dir>', description).argParser(collect);
}
