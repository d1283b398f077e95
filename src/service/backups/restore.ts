import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import type { JobKinds } from '../jobs/job-kind.js';
import type { Database } from '../platform/database/database.js';
import { lockSchema } from '../platform/database/migrate.js';
import { Restore } from '../restores/restore.entity.js';
import type { RestoreReport } from '../restores/restore.entity.js';
import type { LaterFacts } from './later-facts.js';
import { load } from './load.js';
import type { Backup } from './read-backup.js';
import { safeguard } from './safeguards.js';
import { checkUnused, examineTarget } from './target.js';

export interface RestoreOrder {
  readonly actor: Actor;
  readonly kinds: JobKinds;
  readonly replace?: boolean;
  /** From an old database other than the one that is being replaced. */
  readonly elsewhere?: LaterFacts;
  /** What has been noticed already. */
  readonly warnings: readonly string[];
}

export type Restored = RestoreReport & { readonly rows: number };

function joined(a?: LaterFacts, b?: LaterFacts): LaterFacts | undefined {
  if (!a || !b) return a ?? b;
  return {
    programs: [...a.programs, ...b.programs],
    inactiveAccountIds: [...a.inactiveAccountIds, ...b.inactiveAccountIds],
  };
}

/** One transaction, so that a restore which fails or is killed changes nothing. */
export async function restore(
  database: Database,
  backup: Backup,
  order: RestoreOrder,
): Promise<Restored> {
  const { actor, kinds, replace, elsewhere } = order;
  const warnings = [...order.warnings];
  if (!database.embedded) await checkUnused(database.db);
  return database.transaction(async (tx) => {
    if (!database.embedded) await lockSchema(tx);
    const here = await examineTarget(tx, { replace, warn: (warning) => warnings.push(warning) });
    const { rows, leftOut } = await load(tx, backup);
    if (leftOut.length > 0)
      warnings.push(`Left out, as no part of Callplan: ${leftOut.join(', ')}.`);
    const safeguarded = await safeguard(tx, actor, kinds, joined(here, elsewhere));
    const report = { ...safeguarded, warnings: [...warnings, ...safeguarded.warnings] };
    const backupTakenAt = new Date(backup.takenAt);
    const { id } = await tx.save(
      tx.create(Restore, { backupTakenAt, restoredAt: actor.now, report }),
    );
    await record(tx, actor, 'backup.restored', { subjectId: id, details: { backupTakenAt } });
    return { ...report, rows };
  });
}
