import { Migration } from './migration.js';

export class Programs1798156800001 extends Migration {
  protected readonly statements = `
    CREATE TABLE program (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      name text NOT NULL,
      settings jsonb NOT NULL,
      periods text,
      people_revision integer NOT NULL DEFAULT 0,
      history_revision integer NOT NULL DEFAULT 0,
      feature_marks jsonb NOT NULL DEFAULT '[]',
      active_model_id uuid,
      secret text NOT NULL,
      webhook_url text,
      webhook_secret text,
      created_at timestamptz NOT NULL
    );

    CREATE TABLE period_budget (
      program_id uuid NOT NULL REFERENCES program,
      period integer NOT NULL,
      budget integer NOT NULL,
      site_budgets jsonb NOT NULL,
      PRIMARY KEY (program_id, period)
    );

    CREATE TABLE schedule (
      program_id uuid NOT NULL REFERENCES program,
      kind text NOT NULL,
      weekday integer NOT NULL,
      time text NOT NULL,
      every_weeks integer NOT NULL,
      wait_hours integer NOT NULL,
      training jsonb NOT NULL,
      next_week integer NOT NULL,
      last_job_id uuid,
      PRIMARY KEY (program_id, kind)
    );
  `;
}
