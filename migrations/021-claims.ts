import { Migration } from './migration.js';

/**
 * An entry that was owed keeps its place by the latest promise or request that could have caused it.
 * A suspension by an outcome covers the status that a coordinator had set before it, if one had.
 */
export class Claims1798156800021 extends Migration {
  protected readonly statements = `
    ALTER TABLE call_list ADD revision integer, ADD last_rank integer NOT NULL DEFAULT 0;
    UPDATE call_list l SET last_rank = coalesce((SELECT max(rank) FROM entry WHERE call_list_id = l.id), 0);

    ALTER TABLE entry ADD claim_id uuid;
    UPDATE entry e SET claim_id = coalesce(
      (SELECT id FROM outcome
       WHERE program_id = e.program_id AND person = e.person AND period < e.period AND call_later_on IS NOT NULL
       ORDER BY period DESC, at DESC, serial DESC LIMIT 1),
      (SELECT id FROM call_request
       WHERE program_id = e.program_id AND person = e.person AND coalesce(period, e.period) = e.period
       ORDER BY serial DESC LIMIT 1))
    WHERE reason->'ground'->>'kind' = 'promised';
    CREATE INDEX outcome_promised_by ON outcome (caller_id, call_later_on) WHERE call_later_on IS NOT NULL;

    ALTER TABLE alert ADD caller_ids uuid[] NOT NULL DEFAULT '{}';

    ALTER TABLE hold ADD status_before text;
    UPDATE hold h SET status_before = (
      SELECT CASE WHEN source = 'hand' THEN status END FROM status_change
      WHERE program_id = h.program_id AND person = h.person AND source <> 'outcome'
      ORDER BY serial DESC LIMIT 1)
    WHERE status IN ('wrong_number', 'moved') AND source_id IN (SELECT id FROM outcome);
  `;
}
