import { Migration } from './migration.js';

export class Parts1798156800009 extends Migration {
  // Nearly every stored file is read once and deleted, so compressing it would only cost time.
  protected readonly statements = `
    CREATE TABLE job_part (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      serial serial,
      job_id uuid NOT NULL REFERENCES job ON DELETE CASCADE,
      lease uuid NOT NULL,
      kind text NOT NULL,
      input jsonb NOT NULL,
      output jsonb,
      held_until timestamptz
    );

    ALTER TABLE file_chunk ALTER bytes SET STORAGE EXTERNAL;
  `;
}
