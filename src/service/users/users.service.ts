import { Injectable } from '@nestjs/common';
import { Not } from 'typeorm';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Session } from '../auth/credentials.entity.js';
import { hashPassword } from '../auth/passwords.js';
import { forgiveGuesses } from '../auth/throttle.js';
import { accessOf, User } from '../auth/user.entity.js';
import { shareOutOpenLists } from '../listings/share-out.js';
import { Database } from '../platform/database/database.js';
import { execute, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { lockProgram } from '../programs/lock.js';
import { checkGrant } from './grants.js';
import type { NewUser, UserChange } from './users.dto.js';

/** Users change one at a time, so that "the first user" and "the last admin" can be trusted. */
async function lockUsers(tx: Db): Promise<void> {
  await execute(tx, sql`LOCK TABLE account IN SHARE ROW EXCLUSIVE MODE`);
}

async function checkUser(tx: Db, user: User): Promise<void> {
  await checkGrant(tx, user);
  const namesake = await tx.findOneBy(User, { email: user.email });
  if (namesake && namesake.id !== user.id) {
    throw conflict('email_taken', 'Another user has this email.', 'email');
  }
}

async function shareOutAfter(tx: Db, now: Date, ...versions: User[]): Promise<void> {
  const callers = versions.filter(({ role }) => role === 'caller');
  for (const id of new Set(callers.flatMap(({ programIds }) => programIds).sort())) {
    await shareOutOpenLists(tx, await lockProgram(tx, id), now);
  }
}

const isAdmin = ({ role, active }: User): boolean => role === 'admin' && active;

@Injectable()
export class UsersService {
  constructor(private readonly database: Database) {}

  async create(actor: Actor, given: Plain<NewUser>): Promise<User> {
    const passwordHash = await hashPassword(given.password);
    return this.database.transaction((tx) => this.add(tx, actor, given, passwordHash));
  }

  /** Does nothing if there is a user already. */
  async createFirst(actor: Actor, login: Omit<NewUser, 'role'>): Promise<User | undefined> {
    const passwordHash = await hashPassword(login.password);
    return this.database.transaction(async (tx) => {
      await lockUsers(tx);
      if (await tx.exists(User)) return undefined;
      const { email, name } = login;
      return this.add(tx, actor, { email, name, role: 'admin' }, passwordHash);
    });
  }

  update(actor: Actor, id: string, change: Plain<UserChange>): Promise<User> {
    return this.database.transaction(async (tx) => {
      await lockUsers(tx);
      const before = await tx.findOneByOrFail(User, { id });
      const user = Object.assign(new User(), before, change);
      await checkUser(tx, user);
      const others = { role: 'admin', active: true, id: Not(id) } as const;
      if (isAdmin(before) && !isAdmin(user) && !(await tx.existsBy(User, others))) {
        throw conflict('last_admin', 'Make someone else an admin first.');
      }
      await tx.save(user);
      if (!user.active) await tx.delete(Session, { userId: id });
      await shareOutAfter(tx, actor.now, before, user);
      await record(tx, actor, 'user.changed', { subjectId: id, details: accessOf(user) });
      return user;
    });
  }

  async resetPassword(actor: Actor, { id, email }: User, password: string): Promise<void> {
    const passwordHash = await hashPassword(password);
    await this.database.transaction(async (tx) => {
      await tx.update(User, { id }, { passwordHash });
      await tx.delete(Session, { userId: id });
      await forgiveGuesses(tx, email);
      await record(tx, actor, 'password.reset', { subjectId: id });
    });
  }

  endSessions(actor: Actor, id: string): Promise<void> {
    return this.database.transaction(async (tx) => {
      await tx.delete(Session, { userId: id });
      await record(tx, actor, 'session.revoked', { subjectId: id });
    });
  }

  private async add(
    tx: Db,
    actor: Actor,
    given: Omit<NewUser, 'password'>,
    passwordHash: string,
  ): Promise<User> {
    await lockUsers(tx);
    const { email, role, programIds = [], sites = [], name = null, worker = null } = given;
    const fields = { email, role, programIds, sites, name, worker, passwordHash };
    const user = tx.create(User, { ...fields, active: true, createdAt: actor.now });
    await checkUser(tx, user);
    await tx.save(user);
    await shareOutAfter(tx, actor.now, user);
    await record(tx, actor, 'user.created', { subjectId: user.id, details: accessOf(user) });
    return user;
  }
}
