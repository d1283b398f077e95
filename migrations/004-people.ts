import { Migration } from './migration.js';

export class People1798156800004 extends Migration {
  protected readonly statements = `
    CREATE TABLE beneficiary (
      program_id uuid NOT NULL,
      person integer NOT NULL,
      since integer NOT NULL,
      until integer NOT NULL DEFAULT 2147483647,
      id text COLLATE "C",
      present boolean NOT NULL,
      name text,
      phone text,
      site text,
      site_key text,
      worker text,
      trial_arm text,
      file_status text,
      enrolled_on text,
      ends_on text,
      features jsonb NOT NULL,
      PRIMARY KEY (program_id, person, since)
    );
    CREATE INDEX beneficiary_by_id ON beneficiary (program_id, id);

    CREATE TABLE erasure (
      program_id uuid NOT NULL REFERENCES program,
      fingerprint text NOT NULL,
      PRIMARY KEY (program_id, fingerprint)
    );

    CREATE TABLE hold (
      program_id uuid NOT NULL REFERENCES program,
      person integer NOT NULL,
      status text NOT NULL,
      source_id uuid,
      PRIMARY KEY (program_id, person)
    );

    CREATE TABLE status_change (
      serial serial PRIMARY KEY,
      program_id uuid NOT NULL REFERENCES program,
      person integer NOT NULL,
      status text NOT NULL,
      source text NOT NULL,
      reason text,
      changed_by text NOT NULL,
      at timestamptz NOT NULL
    );
    CREATE INDEX status_change_by_person ON status_change (program_id, person);

    CREATE TABLE history_block (
      program_id uuid NOT NULL REFERENCES program,
      block integer NOT NULL,
      period integer NOT NULL,
      revision integer NOT NULL,
      packed bytea NOT NULL,
      PRIMARY KEY (program_id, block, period, revision)
    );
    CREATE INDEX history_block_by_revision ON history_block (program_id, revision);

    CREATE TABLE period_summary (
      program_id uuid NOT NULL REFERENCES program,
      period integer NOT NULL,
      observed integer NOT NULL DEFAULT 0,
      state_sum integer NOT NULL DEFAULT 0,
      top_state integer NOT NULL DEFAULT 0,
      void_reason text,
      PRIMARY KEY (program_id, period)
    );

    CREATE TABLE import (
      id uuid PRIMARY KEY,
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      kind text NOT NULL,
      status text NOT NULL,
      file_name text,
      batch boolean NOT NULL,
      file_id uuid NOT NULL,
      size bigint NOT NULL,
      checksum text NOT NULL,
      settings jsonb NOT NULL,
      report jsonb,
      error text,
      revision integer,
      job_id uuid NOT NULL,
      creator_id uuid,
      created_by text NOT NULL,
      created_at timestamptz NOT NULL
    );
    CREATE INDEX import_by_program ON import (program_id, serial);

    CREATE TABLE bad_row (
      serial bigserial PRIMARY KEY,
      import_id uuid NOT NULL REFERENCES import,
      "row" integer NOT NULL,
      header text,
      message text NOT NULL,
      cells text[] NOT NULL
    );
    CREATE INDEX bad_row_by_import ON bad_row (import_id, "row");

    CREATE TABLE statement_chunk (
      program_id uuid NOT NULL REFERENCES program,
      revision integer NOT NULL,
      position integer NOT NULL,
      people integer[] NOT NULL,
      packed bytea,
      swept boolean NOT NULL DEFAULT false,
      PRIMARY KEY (program_id, revision, position)
    );
    CREATE INDEX statement_chunk_unswept ON statement_chunk (program_id) WHERE NOT swept;
  `;
}
