import { Migration } from './migration.js';

/** The job that applied each earlier import still says whose sites it had. */
export class ImportReach1798156800022 extends Migration {
  protected readonly statements = `
    ALTER TABLE import ADD sites text[] NOT NULL DEFAULT '{}', ADD erased_rows integer;

    UPDATE import SET sites = ARRAY(SELECT jsonb_array_elements_text(job.actor->'sites'))
    FROM job
    WHERE job.kind = 'import' AND job.result->>'status' = 'applied'
      AND job.payload->>'importId' = import.id::text;
  `;
}
