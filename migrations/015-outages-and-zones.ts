import { Migration } from './migration.js';

export class OutagesAndZones1798156800015 extends Migration {
  protected readonly statements = `
    ALTER TABLE period_summary ADD sending jsonb, ADD confirmed boolean NOT NULL DEFAULT false;

    ALTER TABLE program ADD has_time_zone boolean NOT NULL DEFAULT false;
    UPDATE program SET has_time_zone = true WHERE settings->>'timeZone' <> 'UTC';
    ALTER TABLE import ADD placement jsonb;

    CREATE TABLE attempt_block (
      program_id uuid NOT NULL REFERENCES program,
      revision integer NOT NULL,
      block integer NOT NULL,
      packed bytea NOT NULL,
      PRIMARY KEY (program_id, revision, block)
    );
  `;
}
