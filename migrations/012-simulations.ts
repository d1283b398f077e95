import { Migration } from './migration.js';

export class Simulations1798156800012 extends Migration {
  protected readonly statements = `
    CREATE TABLE simulation (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      kind text NOT NULL,
      model_id uuid,
      figures json NOT NULL,
      created_by text NOT NULL,
      created_at timestamptz NOT NULL
    );
    CREATE INDEX simulation_by_program ON simulation (program_id);

    CREATE TABLE tuning (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      design jsonb NOT NULL,
      rounds jsonb NOT NULL,
      proposal jsonb,
      created_by text NOT NULL,
      created_at timestamptz NOT NULL
    );
    CREATE INDEX tuning_by_program ON tuning (program_id);
  `;
}
