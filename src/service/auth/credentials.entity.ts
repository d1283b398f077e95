import { Column, Entity, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Grant, User } from './user.entity.js';

@Entity()
export class Session {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Index('session_by_user') @Reference(() => User) userId!: string;
  @Index('session_token', { unique: true }) @Column('text') tokenHash!: string;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz') expiresAt!: Date;
}

@Entity()
export class ApiKey extends Grant {
  @Column('text') name!: string;
  @Index('api_key_token', { unique: true }) @Column('text') tokenHash!: string;
  @Nullable('timestamptz') expiresAt!: Date | null;
  @Nullable('timestamptz') revokedAt!: Date | null;
}

/** The secret of a link that creates the first admin. */
@Entity()
export class SetupToken {
  @PrimaryColumn('text') tokenHash!: string;
  @Column('timestamptz') expiresAt!: Date;
}

/** Password guesses, counted in the database so that all instances share one limit. */
@Entity()
export class LoginCount {
  @PrimaryColumn('text') key!: string;
  /** When the last of them is forgiven. */
  @Column('timestamptz') expiresAt!: Date;
}
