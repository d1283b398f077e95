/**
 * A backup is one line of JSON (the header), then a gzip stream with one line of JSON for each
 * batch of rows, then the SHA-256 of all that, in hexadecimal.
 */
export const FORMAT = 'callplan-backup';
export const FORMAT_VERSION = 1;
export const CHECKSUM = 'sha256';
export const CHECKSUM_BYTES = 64;
/** A batch ends with the row that takes it past this, in writing and in reading alike. */
export const BATCH_BYTES = 2 * 1024 * 1024;

export interface Header {
  readonly format: string;
  readonly version: number;
  /** Of the Callplan that wrote it. */
  readonly release: string;
  readonly takenAt: string;
  /** These rebuild the tables as they were. Later ones are run once the rows are in. */
  readonly migrations: readonly string[];
  /** The last number that each sequence gave out. */
  readonly sequences: Readonly<Record<string, number>>;
}

export interface Batch {
  readonly table: string;
  readonly columns: readonly string[];
  /** Values are in PostgreSQL's text form, which loses nothing and which every version reads. */
  readonly rows: readonly (readonly (string | null)[])[];
}

/** The whole database at one moment. */
export interface Snapshot extends Pick<Header, 'migrations' | 'sequences'> {
  batches(): AsyncIterable<Batch>;
}
