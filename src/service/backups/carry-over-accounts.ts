import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { accessOf, User } from '../auth/user.entity.js';
import { execute, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Program } from '../programs/program.entity.js';
import type { RestoreReport } from '../restores/restore.entity.js';
import { accountsOf } from './later-facts.js';
import type { LaterAccount, LaterFacts } from './later-facts.js';

type Counts = Pick<RestoreReport, 'accountsCarriedOver' | 'accountsDeactivated'>;

function carriedPart(account: LaterAccount): Omit<User, 'serial'> {
  const { id, email, name, worker, createdAt, passwordHash } = account;
  return { id, email, name, worker, createdAt, passwordHash, ...accessOf(account) };
}

const changeTime = ({ changedAt }: LaterAccount): number => changedAt?.getTime() ?? 0;

/**
 * Each account as it was last changed, wherever that is known. An old database can be staler than
 * the backup, and another installation's, which shares no account with it, has no say.
 */
function latestAccounts(restored: LaterAccount[], later: readonly LaterFacts[]): LaterAccount[] {
  const latest = new Map(restored.map((account) => [account.id, account]));
  for (const { accounts } of later) {
    if (!accounts.some(({ id }) => latest.has(id))) continue;
    for (const account of accounts) {
      const known = latest.get(account.id);
      if (!known || changeTime(account) >= changeTime(known)) latest.set(account.id, account);
    }
  }
  return [...latest.values()];
}

/** If two copies of an installation went their own ways, each may have given an email to someone. */
function withDistinctEmails(accounts: readonly LaterAccount[]): LaterAccount[] {
  const byChange = accounts.toSorted((a, b) => changeTime(a) - changeTime(b));
  const holders = new Map(byChange.map(({ email, id }) => [email, id]));
  return accounts.map((account) =>
    holders.get(account.email) === account.id
      ? account
      : { ...account, email: `${account.id}.${account.email}`, active: false },
  );
}

/** Gives users the passwords and access that they have now, and keeps those who joined since. */
export async function carryOverAccounts(
  tx: Db,
  actor: Actor,
  later: readonly LaterFacts[],
): Promise<Counts> {
  const restored = await accountsOf(tx);
  const before = new Map(restored.map((account) => [account.id, carriedPart(account)]));
  const programs = new Set((await tx.find(Program)).map(({ id }) => id));
  const changed = withDistinctEmails(latestAccounts(restored, later))
    .map((account) => ({
      ...account,
      programIds: account.programIds.filter((id) => programs.has(id)),
    }))
    .filter((account) => !isDeepStrictEqual(carriedPart(account), before.get(account.id)));
  // Emails are unique at every step, and two users may have swapped theirs.
  await execute(
    tx,
    sql`UPDATE account SET email = id WHERE id = ANY(${changed.map(({ id }) => id)})`,
  );
  for (const account of changed) {
    await tx.upsert(User, carriedPart(account), ['id']);
    // The line bears the time of the change itself, by which a later restore will judge.
    const then = { ...actor, now: account.changedAt ?? actor.now };
    await record(tx, then, 'user.carried_over', {
      subjectId: account.id,
      details: accessOf(account),
    });
  }
  const deactivated = changed.filter(({ id, active }) => !active && before.get(id)?.active);
  return { accountsCarriedOver: changed.length, accountsDeactivated: deactivated.length };
}
