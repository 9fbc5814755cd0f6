export { readConfig } from './config/config-text.ts';
export { respell } from './config/respell.ts';
export { spreadsheetLines, toCsv } from './csv-output.ts';
export { dbnContract, type DbnContract } from './dbn/contract.ts';
export { BadDbn, DbnDecoder, type DbnRecord } from './dbn/decoder.ts';
export { dbnSettlement } from './dbn/settlement.ts';
export {
  describeReports,
  describeUnusedMapping,
  emptyReport,
  type FileReport,
} from './file-report.ts';
export { parseIndexFuture, type IndexFuture } from './index-futures.ts';
export { describeSize, FILE_LIMITS } from './limits.ts';
export {
  readPositions,
  type PositionFile,
  type PositionRow,
  type RejectedRow,
} from './positions.ts';
export { isOutside } from './positions/outside.ts';
export { lacksDate, readMoment } from './moment.ts';
export { readDailyPrices, type DailyPrice, type PriceOptions } from './prices.ts';
export { readEventStream, startsWithEvent } from './quotes/event-stream.ts';
export { QuoteReader } from './quotes/quote-reader.ts';
export { commaList, fileHintsSchema, type FileHints, type ReadOptions } from './read-options.ts';
export { readHead, UnusableFile, type Source } from './source.ts';
export { parseSymbol, type Contract, type ParsedSymbol } from './symbol.ts';
