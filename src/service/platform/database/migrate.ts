import { MigrationExecutor } from 'typeorm';
import type { DataSource } from 'typeorm';
import { InputError } from '../../../engine/input-error.js';
import { execute, sql } from './sql.js';
import type { Db } from './sql.js';

const MIGRATION_LOCK = 0x63616c6c;

const executorOn = (db: Db): MigrationExecutor =>
  new MigrationExecutor(db.dataSource, db.queryRunner);

/** The names of this release's migrations. */
export function knownMigrations(db: Db): string[] {
  return db.dataSource.migrations.map(({ constructor }) => constructor.name);
}

/** The names of the migrations that a database has had, oldest first. Refuses a newer release's. */
export async function appliedMigrations(db: Db): Promise<string[]> {
  const known = knownMigrations(db);
  const applied = (await executorOn(db).getExecutedMigrations()).map(({ name }) => name);
  if (applied.some((name) => !known.includes(name))) {
    throw new InputError('This database belongs to a newer Callplan. Upgrade to open it.');
  }
  return applied.reverse();
}

/** Runs the migrations that are still to run, or only those of them that are named. */
export async function runMigrations(tx: Db, only?: readonly string[]): Promise<void> {
  const executor = executorOn(tx);
  for (const migration of await executor.getPendingMigrations()) {
    if (only?.includes(migration.name) ?? true) await executor.executeMigration(migration);
  }
}

/** Makes any instance that starts wait until this transaction has ended. */
export function lockSchema(tx: Db): Promise<void> {
  return execute(tx, sql`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
}

/** Brings the schema up to date in one transaction. Instances that start together take turns. */
export async function migrate(source: DataSource, shared: boolean): Promise<void> {
  await source.transaction(async (tx) => {
    if (shared) await lockSchema(tx);
    await appliedMigrations(tx);
    await runMigrations(tx);
  });
}
