import { Column, Entity, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Kind } from '../../files/columns/roles.js';
import type { Summary } from '../../files/report.js';
import type { FormatSettings, ReadSettings, RememberedColumn } from '../../files/settings.js';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';
import type { FeatureMark } from '../programs/program.entity.js';
import type { ColumnMapping } from './mapping.entity.js';

/** `pending` until its job ends. One that is `repeated` had been applied before, and did nothing. */
export const IMPORT_STATUSES = [
  'pending',
  'previewed',
  'failed',
  'cancelled',
  'applied',
  'repeated',
  'reverted',
] as const;
export type ImportStatus = (typeof IMPORT_STATUSES)[number];

export interface ImportSettings
  extends FormatSettings, Pick<ReadSettings, 'periods' | 'asWritten'> {
  readonly asOf?: string;
  /** The register names everyone who is in the program. */
  readonly whole?: boolean;
  /** The program remembers it once the import is applied, unless it is `mappingIsOwn`. */
  readonly mapping?: ColumnMapping;
  /** Someone with only some sites gave or applied the mapping, so it serves this file alone. */
  readonly mappingIsOwn?: boolean;
}

/** Counts of people, or of rows of history. */
export interface Changes {
  added: number;
  changed: number;
  unchanged: number;
  /** Left out because the person was erased. */
  erased: number;
}

/** Counts of the people whom an import takes off lists, or brings back. */
export interface Effects {
  /** For good, by an opt-out, a loss or a death. */
  stopped: number;
  held: number;
  /** Missing from a whole register, and back in a later one. */
  suspended: number;
  returned: number;
  /** Whether it stops so many that it lands only if that is confirmed. */
  stopsMany: boolean;
}

export type ImportReport = Omit<Summary, 'file'> & Changes & Effects;

/** How the program read its files before an import, and after it. */
export interface Replaced {
  readonly mapping?: ColumnMapping | null;
  readonly marks?: Readonly<Record<'before' | 'after', readonly FeatureMark[]>>;
}

/** How the times of a history or a log were placed in weeks. */
export interface Placement {
  /** Null if each went by its own offset. */
  readonly timeZone: string | null;
  /** Those that they came with, in minutes. With none, no zone moves them. */
  readonly offsets: readonly number[];
  readonly eventThresholds?: readonly number[];
}

@Entity()
@Index('import_by_program', ['programId', 'serial'])
export class Import {
  @PrimaryColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('text') kind!: Kind;
  @Column('text') status!: ImportStatus;
  @Nullable('text') fileName!: string | null;
  /** Whether the upload is a JSON batch rather than a file. */
  @Column('boolean') batch!: boolean;
  /** The stored upload, which is deleted as soon as nothing can need it. */
  @Column('uuid') fileId!: string;
  @Column('bigint') size!: number;
  @Column('text') checksum!: string;
  /** How many rows erasures took out of the upload. Null while it is stored as it came. */
  @Nullable('integer') erasedRows!: number | null;
  @Column('jsonb') settings!: ImportSettings;
  @Nullable('jsonb') report!: ImportReport | null;
  @Nullable('text') error!: string | null;
  /** The revision of the people or the history that it became. */
  @Nullable('integer') revision!: number | null;
  /** For a listening log, the first week that it did not show to be over. */
  @Nullable('integer') listenedBefore!: number | null;
  /** Null for people, and where it is not known. A log with offsets has its attempts kept. */
  @Nullable('jsonb') placement!: Placement | null;
  /** What it showed about its columns, for later files to be read the same way. */
  @Column('jsonb', { default: [] }) memory!: readonly RememberedColumn[];
  /** Those of whoever applied it; empty for all. Its `memory` counts only within them. */
  @Column('text', { array: true, default: [] }) sites!: readonly string[];
  @Column('jsonb', { default: {} }) replaced!: Replaced;
  /** For people, the first period whose rows its changes describe. Null if they describe all. */
  @Nullable('integer') describesFrom!: number | null;
  /** The latest job that worked on it. */
  @Column('uuid') jobId!: string;
  @Nullable('uuid') creatorId!: string | null;
  @Column('text') createdBy!: string;
  @Column('timestamptz') createdAt!: Date;
}

@Entity()
@Index('bad_row_by_import', ['importId', 'row'])
export class BadRow {
  @PrimaryGeneratedColumn('increment', { type: 'bigint' }) serial!: number;
  @Reference(() => Import) importId!: string;
  @Column('integer') row!: number;
  @Nullable('text') header!: string | null;
  @Column('text') message!: string;
  /** As written, so they may hold names and phones. Only a row's first fault has them. */
  @Column('text', { array: true }) cells!: string[];
}
