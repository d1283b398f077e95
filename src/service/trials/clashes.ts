import { InputError } from '../../engine/input-error.js';
import { firstRow, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict } from '../platform/http/problem.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

// A trial and a tuning's round never share a period. The trial's arms would override a site's share,
// and either would change engagement in a way that the other would take for its own result.

interface Span {
  readonly first: number;
  readonly last: number;
}

type Clash = Span & { readonly name: string };

function spanOf(program: Program, { first, last }: Span): string {
  return `the lists from ${labelOf(program, first)} through ${labelOf(program, last)}`;
}

/** Refuses a round of a tuning that would share a period with a trial. */
export async function checkNoTrialIn(tx: Db, program: Program, round: Span): Promise<void> {
  const trial = await firstRow<Clash>(
    tx,
    sql`SELECT design->>'name' AS name, first_period AS first, last_period AS last FROM trial
        WHERE program_id = ${program.id}
          AND greatest(first_period, ${round.first}) <= least(last_period, ${round.last})
          AND first_period IS NOT NULL
        ORDER BY last_period DESC`,
  );
  if (!trial) return;
  throw conflict(
    'trial_running',
    `The trial "${trial.name}" makes ${spanOf(program, trial)}, and a value cannot be tried beside it. Approve one once its last list is made, or end the trial.`,
  );
}

/** Refuses a trial that would share a period with a round of a tuning. */
export async function checkNoRoundIn(tx: Db, program: Program, trial: Span): Promise<void> {
  const round = await firstRow<Clash>(
    tx,
    sql`SELECT design->>'name' AS name, r.first, r.last
        FROM tuning, jsonb_to_recordset(rounds) AS r (first int, last int)
        WHERE program_id = ${program.id} AND r.first <= ${trial.last} AND r.last >= ${trial.first}
        ORDER BY r.last DESC`,
  );
  if (!round) return;
  throw new InputError(
    `The tuning "${round.name}" has a value approved for ${spanOf(program, round)}, and a trial cannot run beside it. Start the trial from ${labelOf(program, round.last + 1)}.`,
  );
}
