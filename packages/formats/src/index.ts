export { toCsv } from './csv-output.ts';
export { parseSymbol, type Contract, type ParsedSymbol } from './symbol.ts';
export { describeReports, type FileReport } from './file-report.ts';
export { fileHintsSchema, type FileHints, type ReadOptions } from './read-options.ts';
