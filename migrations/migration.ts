import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Migrations only go forward: to undo one would drop users' data. The way back is a backup. */
export abstract class Migration implements MigrationInterface {
  protected abstract readonly statements: string;

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(this.statements);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations cannot be undone. Restore a backup.'));
  }
}
