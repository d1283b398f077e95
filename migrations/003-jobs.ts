import { Migration } from './migration.js';

export class Jobs1798156800003 extends Migration {
  protected readonly statements = `
    CREATE TABLE job (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      kind text NOT NULL,
      lane text NOT NULL,
      roles text[] NOT NULL,
      payload jsonb NOT NULL,
      actor jsonb NOT NULL,
      status text NOT NULL,
      progress real NOT NULL DEFAULT 0,
      stage text,
      result jsonb,
      error text,
      setbacks jsonb NOT NULL DEFAULT '[]',
      lease uuid,
      held_until timestamptz NOT NULL DEFAULT now(),
      created_at timestamptz NOT NULL,
      started_at timestamptz,
      ended_at timestamptz
    );
    CREATE INDEX job_unfinished ON job (program_id, serial) WHERE ended_at IS NULL;
    CREATE INDEX job_by_program ON job (program_id, serial);

    CREATE TABLE alert (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      program_id uuid NOT NULL REFERENCES program,
      kind text NOT NULL,
      cause text NOT NULL,
      urgent boolean NOT NULL,
      message text NOT NULL,
      person integer,
      subject_id uuid,
      raised_at timestamptz NOT NULL,
      closed_at timestamptz,
      closed_by text,
      deliver_at timestamptz,
      delivery_attempts integer NOT NULL DEFAULT 0,
      delivered_at timestamptz
    );
    CREATE INDEX alert_to_deliver ON alert (deliver_at) WHERE deliver_at IS NOT NULL;
    CREATE UNIQUE INDEX alert_once ON alert (program_id, kind, cause);

    CREATE TABLE stored_file (
      id uuid PRIMARY KEY,
      program_id uuid NOT NULL REFERENCES program,
      purpose text NOT NULL,
      expires_at timestamptz
    );

    CREATE TABLE file_chunk (
      file_id uuid NOT NULL REFERENCES stored_file ON DELETE CASCADE,
      position integer NOT NULL,
      bytes bytea NOT NULL,
      PRIMARY KEY (file_id, position)
    );

    CREATE TABLE model_version (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      program_id uuid NOT NULL REFERENCES program,
      version integer NOT NULL,
      report jsonb NOT NULL,
      file_id uuid NOT NULL REFERENCES stored_file,
      size integer NOT NULL,
      created_by text NOT NULL,
      created_at timestamptz NOT NULL,
      activated_at timestamptz
    );
    CREATE UNIQUE INDEX model_version_once ON model_version (program_id, version);
  `;
}
