import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Kind, Role } from '../../files/columns/roles.js';
import type { Sample } from '../../files/sample.js';
import type { FormatSettings, Mapping } from '../../files/settings.js';
import { Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';
import { StoredFile } from '../storage/stored-file.entity.js';

export interface MappedColumn {
  readonly header: string;
  readonly role: Role;
  readonly values?: readonly { readonly code: string; readonly meaning: string }[];
  readonly only?: readonly string[];
  readonly except?: readonly string[];
}

/** A mapping as the API and the database hold it: in lists, which keep their order. */
export interface ColumnMapping extends FormatSettings, Pick<Mapping, 'eventThresholds'> {
  readonly columns: readonly MappedColumn[];
}

/** How a program reads its files of one kind. */
@Entity()
export class SavedMapping {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('text') kind!: Kind;
  @Column('jsonb') mapping!: ColumnMapping;
}

/** It may hold names and phones, and so is deleted with its upload. */
@Entity()
export class UploadSample {
  @Reference(() => StoredFile, { primary: true, cascade: true }) fileId!: string;
  @Column('jsonb') sample!: Sample;
}
