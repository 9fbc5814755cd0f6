import type { FileReport } from '../file-report.ts';

export interface PositionRow {
  /** As it was written, unless other columns complete it. */
  symbol: string;
  quantity: number;
  book?: string;
  price?: number;
  /** Why the row may not mean what it was taken for. */
  doubt?: string;
  /** It is outside vixd's markets. */
  isForeign?: boolean;
  /** What the file says that such a holding is worth, if in dollars. */
  value?: number;
  line: number;
}

export interface RejectedRow {
  line: number;
  /** Empty where the row has none, or could not be split into cells. */
  symbol: string;
  book?: string;
  reason: string;
}

export interface PositionFile {
  rows: PositionRow[];
  rejected: RejectedRow[];
  report: FileReport;
}
