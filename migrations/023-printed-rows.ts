import { Migration } from './migration.js';

/**
 * Nothing says which rows a list had when it was printed before this. All are taken to have been on
 * paper, as the entry form showed them.
 */
export class PrintedRows1798156800023 extends Migration {
  protected readonly statements = `
    CREATE TABLE printed_row (
      id serial PRIMARY KEY,
      call_list_id uuid NOT NULL REFERENCES call_list ON DELETE CASCADE,
      rank integer NOT NULL,
      caller_id uuid,
      site text
    );
    CREATE INDEX printed_row_by_rank ON printed_row (call_list_id, rank);

    INSERT INTO printed_row (call_list_id, rank, caller_id, site)
    SELECT l.id, e.rank, e.caller_id, CASE WHEN e.caller_id IS NULL THEN b.site END
    FROM call_list l JOIN entry e ON e.call_list_id = l.id JOIN program p ON p.id = l.program_id
      JOIN beneficiary b ON b.program_id = p.id AND b.person = e.person
        AND b.since <= p.people_revision AND b.until > p.people_revision
    WHERE l.exported_at IS NOT NULL AND l.published_at IS NOT NULL
    ORDER BY l.serial, e.rank;
  `;
}
