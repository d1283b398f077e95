import { Migration } from './migration.js';

/** Wrong passwords are forgiven one at a time, so the time by which all are is the only count needed. */
export class Guesses1798156800017 extends Migration {
  protected readonly statements = `
    DELETE FROM login_count;
    ALTER TABLE login_count DROP COLUMN attempts;
  `;
}
