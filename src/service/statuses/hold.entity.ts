import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Status } from '../../engine/cohort/people.js';
import type { Kind } from '../../files/columns/roles.js';
import type { Hold } from '../../files/settings.js';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

/** A doubt that a file raised. Someone who would be active is `held` while one stands. */
@Entity()
export class FileHold {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('integer') person!: number;
  @PrimaryColumn('text') kind!: Kind;
  @PrimaryColumn('text') header!: string;
  @PrimaryColumn('text') cause!: Hold['cause'];
  @Serial() serial!: number;
  /** It comes from a cell, and so may say anything about the person. */
  @Column('text') value!: string;
  @Column('text') suspected!: Status;
  @Nullable('uuid') importId!: string | null;
  /** A coordinator has looked into it, so the same cell in a later file holds nobody. */
  @Column('boolean', { default: false }) released!: boolean;
}
