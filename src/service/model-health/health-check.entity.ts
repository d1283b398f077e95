import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import type { ModelHealth } from '../../engine/workflows/model-health.js';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

@Entity()
@Index('health_check_by_program', ['programId'])
export class HealthCheck {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('uuid') modelId!: string;
  @Nullable('uuid') otherModelId!: string | null;
  @Column('jsonb') health!: ModelHealth;
  @Column('timestamptz') createdAt!: Date;
}
