import { Migration } from './migration.js';

export class FairShares1798156800011 extends Migration {
  protected readonly statements = `
    CREATE TABLE program_shares (
      program_id uuid PRIMARY KEY REFERENCES program,
      rules jsonb NOT NULL
    );

    CREATE TABLE list_shares (
      call_list_id uuid PRIMARY KEY REFERENCES call_list ON DELETE CASCADE,
      rules jsonb NOT NULL,
      report jsonb NOT NULL
    );

    CREATE TABLE program_callers (
      program_id uuid PRIMARY KEY REFERENCES program,
      rules jsonb NOT NULL
    );

    CREATE TABLE list_callers (
      call_list_id uuid PRIMARY KEY REFERENCES call_list ON DELETE CASCADE,
      rules jsonb,
      planned_ahead integer,
      gaps jsonb NOT NULL,
      announced jsonb NOT NULL
    );

    CREATE TABLE caller_profile (
      program_id uuid NOT NULL REFERENCES program,
      caller_id uuid NOT NULL REFERENCES account,
      languages text[] NOT NULL,
      away_from integer,
      away_until integer,
      PRIMARY KEY (program_id, caller_id)
    );
  `;
}
