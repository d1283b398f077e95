import { Injectable } from '@nestjs/common';
import { Not } from 'typeorm';
import { serviceActor } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { digest, newSecret } from '../access/secrets.js';
import { record } from '../activity/record.js';
import { Clock, HOUR_MS, later } from '../platform/clock.js';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { exists, sql } from '../platform/database/sql.js';
import { forbidden, invalid, notFound, unauthorized } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { SESSION_PREFIX } from './authenticate.js';
import type { Client } from './client.js';
import { Session } from './credentials.entity.js';
import { newDeviceToken, tokenFor } from './devices.js';
import { hashPassword, isPassword } from './passwords.js';
import type { Login, PasswordChange } from './sessions.dto.js';
import { throttled } from './throttle.js';
import { User } from './user.entity.js';

const WRONG_LOGIN = 'The email or the password is wrong.';

interface LoggedIn {
  readonly token: string;
  readonly expiresAt: Date;
  readonly deviceToken: string;
}

function ownSession({ sessionId }: Principal): string {
  if (sessionId === null) throw forbidden('An API key has no session or password.');
  return sessionId;
}

@Injectable()
export class SessionsService {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  async logIn(
    login: Plain<Login>,
    client: Client,
    deviceTokens: readonly string[],
  ): Promise<LoggedIn> {
    const { db } = this.database;
    const { email, password } = login;
    const { address } = client;
    const now = this.clock.now();
    const user = await db.findOneBy(User, { email, active: true });
    const check = (): Promise<boolean> => isPassword(password, user?.passwordHash);
    const device = user ? tokenFor(user.passwordHash, deviceTokens) : undefined;
    if (!(await throttled(this.database, { ...client, email, device, now }, check)) || !user) {
      const facts = { subjectId: user?.id, details: { address } };
      await record(db, serviceActor(now), 'session.refused', facts);
      throw unauthorized(WRONG_LOGIN);
    }
    const token = newSecret(SESSION_PREFIX);
    const expiresAt = later(now, this.config.sessionHours * HOUR_MS);
    await this.database.transaction(async (tx) => {
      // A reset that came while the password was being checked must win.
      const unchanged = sql`SELECT FROM account
        WHERE id = ${user.id} AND password_hash = ${user.passwordHash} AND active FOR SHARE`;
      if (!(await exists(tx, unchanged))) throw unauthorized(WRONG_LOGIN);
      const tokenHash = digest(token);
      await tx.insert(Session, { userId: user.id, tokenHash, createdAt: now, expiresAt });
      const actor = { id: user.id, name: email, sites: user.sites, now };
      await record(tx, actor, 'session.created', { details: { address } });
    });
    return { token, expiresAt, deviceToken: device ?? newDeviceToken(user.passwordHash) };
  }

  async end(who: Principal, id = ownSession(who)): Promise<void> {
    await this.database.transaction(async (tx) => {
      const { affected } = await tx.delete(Session, { id, userId: who.id });
      if (!affected) throw notFound('session');
      await record(tx, who, 'session.ended', { subjectId: id });
    });
  }

  /** Ends the user's other sessions, in case the old password was stolen. Returns a device token. */
  async changePassword(
    who: Principal,
    change: Plain<PasswordChange>,
    client: Client,
  ): Promise<string> {
    const sessionId = ownSession(who);
    const { db } = this.database;
    const user = await db.findOneByOrFail(User, { id: who.id });
    const check = (): Promise<boolean> => isPassword(change.currentPassword, user.passwordHash);
    const guesser = { ...client, email: user.email, device: sessionId, now: who.now };
    if (!(await throttled(this.database, guesser, check))) {
      throw invalid('currentPassword', 'is wrong');
    }
    const passwordHash = await hashPassword(change.password);
    await this.database.transaction(async (tx) => {
      await tx.update(User, { id: user.id }, { passwordHash });
      await tx.delete(Session, { userId: user.id, id: Not(sessionId) });
      await record(tx, who, 'password.changed', { subjectId: user.id });
    });
    return newDeviceToken(passwordHash);
  }
}
