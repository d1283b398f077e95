import { controlQuestion, isControlArm } from '../../engine/validity/control-arms.js';
import { peopleOf, withPerson } from '../beneficiaries/current.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict } from '../platform/http/problem.js';
import type { Program } from '../programs/program.entity.js';
import { controlRuleOf } from '../programs/settings.js';
import { liveLists, withdraw } from './withdraw.js';

/** Every spelling of `trial_arm` among a program's people. */
export async function trialArmsOf(db: Db, programId: string): Promise<string[]> {
  const query = sql`SELECT DISTINCT trial_arm FROM ${peopleOf(programId)} b
                    WHERE present AND trial_arm IS NOT NULL`;
  return (await rows<{ trialArm: string }>(db, query)).map(({ trialArm }) => trialArm);
}

/** Refuses to put people before callers while any of them may be in the control arm. */
export async function checkControlIsKnown(db: Db, { id, settings }: Program): Promise<void> {
  const question = controlQuestion(await trialArmsOf(db, id), controlRuleOf(settings));
  if (question) throw conflict('control_unknown', question);
}

/** Takes those who are now in a control arm off the open lists, or off one. `program` must be locked. */
export async function withdrawControls(
  tx: Db,
  program: Program,
  now: Date,
  listId?: string,
): Promise<void> {
  const arms = await rows<{ trialArm: string; people: number[] }>(
    tx,
    sql`SELECT b.trial_arm, array_agg(DISTINCT e.person) AS people
        FROM call_list l JOIN entry e ON e.call_list_id = l.id ${withPerson(sql`e`)}
        WHERE ${liveLists(program, now, listId)} AND withdrawn_for IS NULL
          AND b.trial_arm IS NOT NULL
        GROUP BY b.trial_arm`,
  );
  const rule = controlRuleOf(program.settings);
  const withdrawals = arms
    .filter(({ trialArm }) => isControlArm(trialArm, rule))
    .flatMap(({ people }) => people.map((person) => ({ person, cause: 'control_arm' })));
  await withdraw(tx, program, now, withdrawals, listId);
}
