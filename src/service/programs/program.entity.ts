import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Calendar } from '../../engine/cohort/periods.js';
import type { FeatureKind } from '../../files/settings.js';
import { Nullable, Serial } from '../platform/database/columns.js';
import type { Settings } from './settings.js';

/** What a file said a feature is, where that could not be told from its values. */
export interface FeatureMark extends FeatureKind {
  readonly auditOnly: boolean;
}

@Entity()
export class Program {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Column('text') name!: string;
  @Column('jsonb') settings!: Settings;
  /** False while the zone in its settings is only the default, which places no file's times. */
  @Column('boolean', { default: false }) hasTimeZone!: boolean;
  /** Settled by the first history or list. */
  @Nullable('text') periods!: Calendar['kind'] | null;
  /** Imports are written ahead under the next revision, and land when it becomes the current one. */
  @Column('integer', { default: 0 }) peopleRevision!: number;
  @Column('integer', { default: 0 }) historyRevision!: number;
  /** The first week that no listening log has shown to be over. Null if there is no such log. */
  @Nullable('integer') listenedBefore!: number | null;
  @Column('jsonb', { default: [] }) featureMarks!: readonly FeatureMark[];
  @Nullable('uuid') activeModelId!: string | null;
  /** Keys the opaque ids of people known by phone, and the fingerprints of erased people. */
  @Column('text') secret!: string;
  @Nullable('text') webhookUrl!: string | null;
  @Nullable('text') webhookSecret!: string | null;
  @Column('timestamptz') createdAt!: Date;
}
