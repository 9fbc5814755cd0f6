const MIB = 2 ** 20;

/** Each is far above real use. They are there so that a wrong file fails at once. */
export const FILE_LIMITS = {
  /** A longer line is skipped. */
  lineCharacters: MIB,
  /** A JSON document or a workbook is parsed whole. No line may be longer either. */
  documentCharacters: 64 * MIB,
  configCharacters: MIB,
  /** Title rows above a header. */
  titleRows: 100,
  /** Lines that one quoted cell may span. */
  linesPerRow: 50,
  /** Rows times columns. Parquet is unpacked a row group at a time. */
  rowGroupCells: 50_000_000,
  /** A workbook's sheets are held as full grids, out to their farthest cells. */
  workbookCells: 20_000_000,
  instruments: 500_000,
  positions: 200_000,
  /** Any archive may unpack to this much, whatever its own size. */
  freelyUnpackedBytes: 64 * MIB,
  /** Beyond that, unpacked bytes per packed byte. Quote files pack between 5 and 40 to 1. */
  unpackRatio: 200,
  unpackedBytes: 64 * 1024 * MIB,
  archiveMembers: 20_000,
  archiveDepth: 3,
} as const;

export function describeSize(bytes: number): string {
  return bytes >= 1024 * MIB
    ? `${Math.round(bytes / 1024 / MIB)} GiB`
    : `${Math.round(bytes / MIB)} MiB`;
}
