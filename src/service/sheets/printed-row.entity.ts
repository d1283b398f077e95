import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { CallList } from '../listings/call-list.entity.js';
import { Nullable, Reference } from '../platform/database/columns.js';

/** A row that has been on a sheet of paper. It has only the entry's number, so it outlives an erasure. */
@Entity()
@Index('printed_row_by_rank', ['callListId', 'rank'])
export class PrintedRow {
  /** Rises down the sheet. */
  @PrimaryGeneratedColumn() id!: number;
  @Reference(() => CallList, { cascade: true }) callListId!: string;
  @Column('integer') rank!: number;
  @Nullable('uuid') callerId!: string | null;
  /** People with no caller have a sheet for each site. */
  @Nullable('text') site!: string | null;
}
