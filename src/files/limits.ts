const MB = 1e6;
const GB = 1e9;

/** Each is above what 3 million people bring in two years of weekly rows. */
export const LIMITS = {
  bytes: 20 * GB,
  /** Real tables shrink some 10 times under gzip, and a run of one byte 1,000 times. */
  packingRatio: 250,
  rows: 500_000_000,
  people: 10_000_000,
  columns: 2_000,
  /** The most that Excel holds. */
  cellLength: 32_767,
  rowLength: 1_000_000,
  idLength: 200,
  levels: 100_000,
  periods: 10_000,
  /** What a pipe gave is held in memory, since it cannot be read twice. */
  pipedBytes: 2 * GB,
  /** A workbook's cells are held packed in memory, and a sheet ends at about a million rows. */
  workbookBytes: 100 * MB,
  workbookUnpackedBytes: 400 * MB,
  workbookCells: 30_000_000,
  workbookMergedRanges: 2_000_000,
  /** For any JSON file, and so for a saved model. */
  jsonBytes: 400 * MB,
  jsonValues: 20_000_000,
  jsonDepth: 100,
  /** Whittle indices take time as the cube of this. */
  armStates: 1_000,
} as const;

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

export function formatBytes(bytes: number): string {
  return bytes >= GB ? `${bytes / GB} GB` : `${bytes / MB} MB`;
}
