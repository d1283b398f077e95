import { controlQuestion } from '../../engine/validity/control-arms.js';
import { peopleOf } from '../beneficiaries/current.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict } from '../platform/http/problem.js';
import type { Program } from '../programs/program.entity.js';
import { controlRuleOf } from '../programs/settings.js';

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
