import { Migration } from './migration.js';

export class Access1798156800002 extends Migration {
  protected readonly statements = `
    CREATE TABLE account (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      role text NOT NULL,
      program_ids uuid[] NOT NULL,
      sites text[] NOT NULL,
      created_at timestamptz NOT NULL,
      email text NOT NULL,
      name text,
      worker text,
      password_hash text NOT NULL,
      active boolean NOT NULL
    );
    CREATE UNIQUE INDEX account_email ON account (email);

    CREATE TABLE session (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      user_id uuid NOT NULL REFERENCES account,
      token_hash text NOT NULL,
      created_at timestamptz NOT NULL,
      expires_at timestamptz NOT NULL
    );
    CREATE INDEX session_by_user ON session (user_id);
    CREATE UNIQUE INDEX session_token ON session (token_hash);

    CREATE TABLE api_key (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      role text NOT NULL,
      program_ids uuid[] NOT NULL,
      sites text[] NOT NULL,
      created_at timestamptz NOT NULL,
      name text NOT NULL,
      token_hash text NOT NULL,
      expires_at timestamptz,
      revoked_at timestamptz
    );
    CREATE UNIQUE INDEX api_key_token ON api_key (token_hash);

    CREATE TABLE setup_token (
      token_hash text PRIMARY KEY,
      expires_at timestamptz NOT NULL
    );

    CREATE TABLE login_count (
      key text PRIMARY KEY,
      attempts integer NOT NULL,
      expires_at timestamptz NOT NULL
    );

    CREATE TABLE activity (
      serial bigserial PRIMARY KEY,
      at timestamptz NOT NULL,
      actor_id uuid,
      actor text NOT NULL,
      action text NOT NULL,
      program_id uuid,
      subject_id uuid,
      person integer,
      details jsonb NOT NULL
    );
    CREATE INDEX activity_by_person ON activity (program_id, person) WHERE person IS NOT NULL;
    CREATE INDEX activity_by_program ON activity (program_id, serial);

    CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN RAISE EXCEPTION 'The table % is append-only.', TG_TABLE_NAME; END $$;
    CREATE TRIGGER activity_is_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON activity
      FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
  `;
}
