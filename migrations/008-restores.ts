import { Migration } from './migration.js';

export class Restores1798156800008 extends Migration {
  protected readonly statements = `
    CREATE TABLE restore (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      backup_taken_at timestamptz NOT NULL,
      restored_at timestamptz NOT NULL,
      report jsonb NOT NULL,
      confirmed_at timestamptz,
      confirmed_by text
    );
  `;
}
