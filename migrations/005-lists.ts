import { Migration } from './migration.js';

export class Lists1798156800005 extends Migration {
  protected readonly statements = `
    CREATE TABLE call_list (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      period integer NOT NULL,
      status text NOT NULL,
      counts boolean NOT NULL DEFAULT false,
      model_id uuid,
      planner text NOT NULL,
      settings jsonb NOT NULL,
      state_count integer NOT NULL,
      data_through integer,
      warnings jsonb NOT NULL,
      standings jsonb NOT NULL,
      created_by text NOT NULL,
      created_at timestamptz NOT NULL,
      published_at timestamptz,
      exported_at timestamptz
    );
    CREATE UNIQUE INDEX call_list_once ON call_list (program_id, period, status)
      WHERE status IN ('draft', 'published');
    CREATE INDEX call_list_by_program ON call_list (program_id, period);

    CREATE TABLE draw_block (
      call_list_id uuid NOT NULL REFERENCES call_list ON DELETE CASCADE,
      block integer NOT NULL,
      packed bytea NOT NULL,
      PRIMARY KEY (call_list_id, block)
    );

    CREATE TABLE entry (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      call_list_id uuid NOT NULL REFERENCES call_list ON DELETE CASCADE,
      program_id uuid NOT NULL,
      period integer NOT NULL,
      person integer NOT NULL,
      rank integer NOT NULL,
      action smallint NOT NULL,
      index double precision,
      propensity double precision NOT NULL,
      reason jsonb NOT NULL,
      recent_states jsonb NOT NULL,
      caller_id uuid,
      former_caller_ids uuid[] NOT NULL DEFAULT '{}',
      withdrawn_for text
    );
    CREATE INDEX entry_by_person ON entry (program_id, person);
    CREATE INDEX entry_by_caller ON entry (caller_id, call_list_id, rank);
    CREATE UNIQUE INDEX entry_by_rank ON entry (call_list_id, rank);
    CREATE UNIQUE INDEX entry_once ON entry (call_list_id, person);

    CREATE TABLE call_request (
      id uuid PRIMARY KEY,
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      person integer NOT NULL,
      period integer,
      caller_id uuid,
      created_by text NOT NULL,
      created_at timestamptz NOT NULL
    );
    CREATE INDEX call_request_by_person ON call_request (program_id, person);

    CREATE TABLE outcome (
      id uuid PRIMARY KEY,
      serial serial,
      entry_id uuid NOT NULL REFERENCES entry,
      program_id uuid NOT NULL,
      period integer NOT NULL,
      person integer NOT NULL,
      result text NOT NULL,
      at timestamptz NOT NULL,
      note text,
      call_later_on date,
      urgent boolean NOT NULL,
      caller_id uuid,
      recorded_by text NOT NULL,
      recorded_at timestamptz NOT NULL
    );
    CREATE INDEX outcome_call_later ON outcome (program_id, call_later_on)
      WHERE call_later_on IS NOT NULL;
    CREATE INDEX outcome_by_entry ON outcome (entry_id);
    CREATE INDEX outcome_by_period ON outcome (program_id, period);
    CREATE INDEX outcome_by_person ON outcome (program_id, person, period);
  `;
}
