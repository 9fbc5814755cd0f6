export { readConfigFile, readPositionRows, readPrices, refuseRepeats } from './desk-files.ts';
export {
  readHistoryFiles,
  readQuoteFiles,
  readRates,
  readSettlements,
  type QuoteFiles,
} from './quote-files.ts';
export { sortByTime, type SortedQuotes } from './time-order.ts';
