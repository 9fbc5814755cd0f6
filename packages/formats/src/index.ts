export { toCsv } from './csv-output.ts';
export { parseSymbol, type Contract, type ParsedSymbol } from './symbol.ts';
