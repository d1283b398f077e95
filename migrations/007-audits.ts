import { Migration } from './migration.js';

export class Audits1798156800007 extends Migration {
  protected readonly statements = `
    CREATE TABLE trial (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      design jsonb NOT NULL,
      power jsonb NOT NULL,
      balance jsonb,
      first_period integer,
      last_period integer,
      created_by text NOT NULL,
      created_at timestamptz NOT NULL,
      started_at timestamptz,
      ended_at timestamptz
    );
    CREATE INDEX trial_by_program ON trial (program_id);

    CREATE TABLE trial_lottery (
      trial_id uuid PRIMARY KEY REFERENCES trial,
      lottery jsonb NOT NULL
    );

    CREATE TABLE trial_assignment (
      trial_id uuid NOT NULL,
      person integer NOT NULL,
      program_id uuid NOT NULL,
      arm smallint NOT NULL,
      period integer NOT NULL,
      PRIMARY KEY (trial_id, person)
    );
    CREATE INDEX trial_assignment_by_person ON trial_assignment (program_id, person);

    CREATE TABLE audit (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      title text NOT NULL,
      trial_id uuid,
      site_keys text[] NOT NULL,
      coverage jsonb NOT NULL,
      verdict jsonb NOT NULL,
      created_by text NOT NULL,
      created_at timestamptz NOT NULL
    );
    CREATE INDEX audit_by_program ON audit (program_id);

    CREATE TABLE audit_document (
      audit_id uuid PRIMARY KEY REFERENCES audit,
      figures text NOT NULL,
      page text NOT NULL
    );

    CREATE TABLE health_check (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      model_id uuid NOT NULL,
      other_model_id uuid,
      health jsonb NOT NULL,
      created_at timestamptz NOT NULL
    );
    CREATE INDEX health_check_by_program ON health_check (program_id);
  `;
}
