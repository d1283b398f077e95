import { Column, Entity, PrimaryColumn } from 'typeorm';

export const THE_RECORD = 1;

/** One row, by which a process that starts can tell how far the clock has moved without it. */
@Entity()
export class ClockRecord {
  @PrimaryColumn('integer') id!: number;
  /** A recent time that some instance trusted. */
  @Column('timestamptz') trustedAt!: Date;
  /** How long Callplan has run in doubt since then, so that a restart does not begin the wait anew. */
  @Column('bigint') doubtedMs!: number;
  /** The last leap ahead of a week or more that was accepted, in case it is taken back. */
  @Column('bigint') lastLeapMs!: number;
}
