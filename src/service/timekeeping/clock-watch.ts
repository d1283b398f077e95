import { Injectable } from '@nestjs/common';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import { Clock, MINUTE_MS, SECOND_MS, WEEK_MS } from '../platform/clock.js';
import type { ClockReading } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { rows, sql } from '../platform/database/sql.js';
import { Log } from '../platform/log.js';
import { Repeater } from '../platform/repeater.js';
import { Program } from '../programs/program.entity.js';
import { ClockRecord, THE_RECORD } from './clock-record.entity.js';
import { agree, describeDoubt, isNews, probationMs } from './doubts.js';
import type { Doubt } from './doubts.js';
import { mendFutureStamps } from './future-stamps.js';

const CHECK_EVERY_MS = 15 * SECOND_MS;
const RECORD_EVERY_MS = 10 * MINUTE_MS;

/** Decides whether this process's clock can be trusted, and puts things right once it can. */
@Injectable()
export class ClockWatch {
  private readonly checks: Repeater;
  /** The uptime from which the wait for the present doubt to end is counted. */
  private doubtedSince?: number;
  /** The kind of doubt that has been announced. */
  private announced?: Doubt['kind'];
  /** An earlier process may have run on a wrong clock, so this starts out false. */
  private isMended = false;

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.checks = new Repeater('checking the clock', log, () => this.check());
  }

  start(): Promise<void> {
    this.checks.start(CHECK_EVERY_MS, { atOnce: false });
    return this.checks.run();
  }

  stop(): Promise<void> {
    return this.checks.stop();
  }

  /** Ask this before anything that the time alone sets off, and that cannot be undone. */
  async isTrusted(): Promise<boolean> {
    await this.checks.run();
    return !this.clock.inDoubt;
  }

  /** Tells every instance that this machine's time is right. False if the database's is another. */
  async vouch(): Promise<boolean> {
    if (!agree(await this.aheadOfDatabase(), 0)) return false;
    const trustedAt = new Date(this.clock.read().wall);
    await this.database.db.update(ClockRecord, { id: THE_RECORD }, { trustedAt });
    return this.isTrusted();
  }

  private async check(): Promise<void> {
    const { clock } = this;
    const record = await this.database.db.findOneBy(ClockRecord, { id: THE_RECORD });
    const skew = await this.aheadOfDatabase();
    const reading = clock.read();
    const trustedAt = record?.trustedAt.getTime();
    const leap = clock.leapAt(reading);
    if (!agree(skew, 0)) {
      // A database that has kept the time that was trusted is the better clock to go by.
      const byDatabase = { ...reading, wall: reading.wall - skew };
      if (trustedAt !== undefined && leap === undefined && agree(byDatabase.wall, trustedAt))
        clock.trust(byDatabase);
      this.doubtedSince = undefined;
      return this.doubt({ kind: 'database', aheadMs: skew }, record, Infinity);
    }
    const aheadMs = leap ?? reading.wall - (trustedAt ?? reading.wall);
    if (!record || agree(aheadMs, 0) || agree(reading.wall, record.trustedAt.getTime())) {
      return this.trust(reading, record, aheadMs);
    }
    this.doubtedSince ??= reading.uptime - record.doubtedMs;
    const doubtedMs = Math.round(reading.uptime - this.doubtedSince);
    const waitMs = probationMs(aheadMs, record.lastLeapMs) - doubtedMs;
    if (waitMs <= 0) return this.trust(reading, record, aheadMs);
    await this.doubt({ kind: leap === undefined ? 'gap' : 'leap', aheadMs }, record, waitMs);
    await this.database.db.update(ClockRecord, { id: THE_RECORD }, { doubtedMs });
  }

  /** The embedded database has no clock but this machine's. */
  private async aheadOfDatabase(): Promise<number> {
    if (this.database.embedded) return 0;
    const before = this.clock.read().wall;
    const [{ now }] = await rows<{ now: Date }>(this.database.db, sql`SELECT now()`);
    // The machine may have slept, or its clock moved, while it waited for the answer.
    return agree(before, now.getTime()) ? 0 : this.clock.read().wall - now.getTime();
  }

  private async doubt(doubt: Doubt, record: ClockRecord | null, waitMs: number): Promise<void> {
    this.clock.doubt();
    this.isMended = false;
    if (this.announced === doubt.kind) return;
    const message = describeDoubt(doubt, waitMs);
    this.log.warn(message);
    const { db } = this.database;
    // Instances that see the same thing raise one alert between them.
    const cause = `${doubt.kind} ${record?.trustedAt.toISOString()}`;
    for (const { id } of isNews(doubt) ? await db.find(Program) : []) {
      const alert = { kind: 'clock_in_doubt', cause, urgent: true, message } as const;
      await raiseAlerts(db, id, this.clock.now(), [alert]);
    }
    this.announced = doubt.kind;
  }

  private async trust(
    reading: ClockReading,
    record: ClockRecord | null,
    aheadMs: number,
  ): Promise<void> {
    const { db } = this.database;
    this.clock.trust(reading);
    if (this.announced) this.log.info('the clock is trusted again');
    this.announced = this.doubtedSince = undefined;
    const hasLeapt = Math.abs(aheadMs) >= WEEK_MS;
    this.isMended &&= agree(aheadMs, 0);
    const age = Math.abs(reading.wall - (record?.trustedAt.getTime() ?? Infinity));
    if (this.isMended && age < RECORD_EVERY_MS) return;
    const lastLeapMs = hasLeapt ? Math.max(0, Math.round(aheadMs)) : (record?.lastLeapMs ?? 0);
    const trustedAt = new Date(reading.wall);
    await db.upsert(ClockRecord, { id: THE_RECORD, trustedAt, doubtedMs: 0, lastLeapMs }, ['id']);
    if (this.isMended) return;
    const now = this.clock.now();
    await mendFutureStamps(db, now);
    await clearAlerts(db, now, { kind: 'clock_in_doubt' });
    this.isMended = true;
  }
}
