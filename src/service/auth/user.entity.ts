import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import type { Role } from '../access/principal.js';
import { Nullable, Serial } from '../platform/database/columns.js';

/** What a user or an API key may reach. */
export abstract class Grant {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Column('text') role!: Role;
  @Column('uuid', { array: true }) programIds!: string[];
  /** Empty for every site. */
  @Column('text', { array: true }) sites!: string[];
  @Column('timestamptz') createdAt!: Date;
}

@Entity('account')
export class User extends Grant {
  @Index('account_email', { unique: true }) @Column('text') email!: string;
  @Nullable('text') name!: string | null;
  /** How this caller is named in the `worker` column of the program's files. */
  @Nullable('text') worker!: string | null;
  @Column('text') passwordHash!: string;
  @Column('boolean') active!: boolean;
}

type Access = Pick<User, 'role' | 'programIds' | 'sites' | 'active'>;

/** What the activity log keeps of a change to a user. */
export function accessOf({ role, programIds, sites, active }: Access): Access {
  return { role, programIds, sites, active };
}
