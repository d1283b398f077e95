import { MigrationExecutor } from 'typeorm';
import type { DataSource } from 'typeorm';
import { InputError } from '../../../engine/input-error.js';
import { execute, sql } from './sql.js';

const MIGRATION_LOCK = 0x63616c6c;

/** Brings the schema up to date in one transaction. Instances that start together take turns. */
export async function migrate(source: DataSource, shared: boolean): Promise<void> {
  await source.transaction(async (tx) => {
    if (shared) await execute(tx, sql`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    const executor = new MigrationExecutor(source, tx.queryRunner);
    const known = source.migrations.map(({ constructor }) => constructor.name);
    const applied = await executor.getExecutedMigrations();
    if (applied.some(({ name }) => !known.includes(name))) {
      throw new InputError('This database belongs to a newer Callplan. Upgrade to open it.');
    }
    await executor.executePendingMigrations();
  });
}
