import { Migration } from './migration.js';

export class Logs1798156800006 extends Migration {
  protected readonly statements = `
    ALTER TABLE history_block ADD source text NOT NULL DEFAULT 'history';
    ALTER TABLE program ADD listened_before integer;
    ALTER TABLE import ADD listened_before integer;

    CREATE INDEX beneficiary_by_phone ON beneficiary (phone);

    CREATE TABLE saved_mapping (
      program_id uuid NOT NULL REFERENCES program,
      kind text NOT NULL,
      mapping jsonb NOT NULL,
      PRIMARY KEY (program_id, kind)
    );

    CREATE TABLE upload_sample (
      file_id uuid PRIMARY KEY REFERENCES stored_file ON DELETE CASCADE,
      sample jsonb NOT NULL
    );
  `;
}
