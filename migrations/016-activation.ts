import { Migration } from './migration.js';

/**
 * Every program stored `autoActivate`, chosen or not, and the dashboard's form sent it whenever the
 * discount or the seed was saved. So it was chosen only where it was sent apart from that form, or
 * had once been on.
 */
export class Activation1798156800016 extends Migration {
  protected readonly statements = `
    UPDATE program p SET settings = settings || '{"autoActivate": true}'
    WHERE NOT EXISTS (
      SELECT FROM activity
      WHERE program_id = p.id AND action IN ('program.created', 'program.changed') AND (
        details->>'autoActivate' = 'true'
        OR details->>'autoActivate' = 'false' AND action = 'program.changed' AND (
          details->'discount' IS NULL OR details->'seed' IS NULL OR details->'stateCount' IS NULL)));
  `;
}
