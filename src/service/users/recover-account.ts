import { InputError } from '../../engine/input-error.js';
import type { Actor } from '../access/principal.js';
import { newSecret } from '../access/secrets.js';
import { User } from '../auth/user.entity.js';
import type { Database } from '../platform/database/database.js';
import { appliedMigrations } from '../platform/database/migrate.js';
import { execute, sql } from '../platform/database/sql.js';
import { UsersService } from './users.service.js';

/** For whoever runs the machine, when no admin can log in. Returns the admin's new password. */
export async function recoverAccount(
  database: Database,
  actor: Actor,
  email: string,
): Promise<string> {
  const { db } = database;
  const isSetUp = (await appliedMigrations(db)).length > 0;
  const admins = isSetUp
    ? await db.find(User, { where: { role: 'admin' }, order: { serial: 'ASC' } })
    : [];
  if (admins.length === 0) {
    throw new InputError('There is no admin yet. Start the service, which prints a set-up link.');
  }
  const admin = admins.find((user) => user.email === email.trim().toLowerCase());
  if (!admin) {
    const emails = admins.map((user) => user.email).join(', ');
    throw new InputError(`No admin has the email ${email}. The admins are: ${emails}.`);
  }
  const users = new UsersService(database);
  const password = newSecret();
  await users.resetPassword(actor, admin, password);
  if (!admin.active) await users.update(actor, admin.id, { active: true });
  // Whoever lost a password has probably been guessing at it.
  await execute(db, sql`DELETE FROM login_count`);
  return password;
}
