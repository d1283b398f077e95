import { Column, Entity, PrimaryColumn } from 'typeorm';
import { Nullable, Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

/** Uploads and models live in the database, so that workers need no shared disk. */
@Entity()
export class StoredFile {
  @PrimaryColumn('uuid') id!: string;
  @Reference(() => Program) programId!: string;
  @Column('text') purpose!: string;
  /** Null once something has claimed it for good. */
  @Nullable('timestamptz') expiresAt!: Date | null;
}

@Entity()
export class FileChunk {
  @Reference(() => StoredFile, { primary: true, cascade: true }) fileId!: string;
  @PrimaryColumn('integer') position!: number;
  @Column('bytea') bytes!: Buffer;
}
