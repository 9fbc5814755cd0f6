import { Option } from 'commander';
import { collect } from './input-options.ts';

export function positionsOption(more: string): Option {
  const description = `a table of symbol and quantity, ${more}, or ibkr; may be repeated`;
  return new Option('--positions <file>', description).argParser(collect);
}
