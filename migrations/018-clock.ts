import { Migration } from './migration.js';

export class Clock1798156800018 extends Migration {
  protected readonly statements = `
    CREATE TABLE clock_record (
      id integer PRIMARY KEY,
      trusted_at timestamptz NOT NULL,
      doubted_ms bigint NOT NULL,
      last_leap_ms bigint NOT NULL
    );
  `;
}
