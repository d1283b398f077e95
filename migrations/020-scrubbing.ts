import { Migration } from './migration.js';

/** Those who were erased before are still in the embedded database's files, and so are not scrubbed. */
export class Scrubbing1798156800020 extends Migration {
  protected readonly statements = `
    ALTER TABLE erasure ADD scrubbed boolean NOT NULL DEFAULT false;

    UPDATE restore SET report = report || jsonb_build_object(
      'safetyCopy', NULL, 'statusesReapplied', 0, 'accountsCarriedOver', report->'accountsDeactivated');
  `;
}
