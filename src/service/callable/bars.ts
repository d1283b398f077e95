import { plannerNamed } from '../../engine/catalogue.js';
import type { Cohort } from '../../engine/cohort/cohort.js';
import { eligibility, hasFinished, Standing } from '../../engine/selection/eligibility.js';
import { isControlArm } from '../../engine/validity/control-arms.js';
import { lastPeriodBy, periodOf } from '../../files/cells/periods.js';
import { withPerson } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { datedOf } from '../beneficiaries/profile.js';
import { statusForLists } from '../beneficiaries/shown-status.js';
import { loadHistories } from '../cohorts/load-cohort.js';
import { latestObserved, summariesOf } from '../history/summaries.js';
import type { CallList } from '../listings/call-list.entity.js';
import type { Withdrawal } from '../listings/entry.entity.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { calendarOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { controlRuleOf, rulesOf, seenWithinFor } from '../programs/settings.js';
import { trialIn } from '../trials/enrolment.js';

/** The rules of eligibility that read a person's history. A promise or a request overrules them. */
const BY_HISTORY = new Map<number, Withdrawal>([
  [Standing.warmingUp, 'warming_up'],
  [Standing.coolingDown, 'cooling_down'],
  [Standing.resting, 'resting'],
  [Standing.notSeenLately, 'not_seen_lately'],
]);

export function isByHistory(cause: Withdrawal | null): boolean {
  return [...BY_HISTORY.values()].some((one) => one === cause);
}

type Profile = Pick<Person, 'person' | 'present' | 'status' | 'trialArm' | 'enrolledOn' | 'endsOn'>;
/** `isUncalled` is whether a trial has put them in an arm that gets no calls. */
type Candidate = Profile & { readonly isUncalled: boolean };

async function candidatesFor(
  db: Db,
  program: Program,
  now: Date,
  period: number,
  people: readonly number[],
): Promise<Candidate[]> {
  return rows(
    db,
    sql`SELECT wanted.person, present, ${statusForLists(program, now)} AS status, trial_arm,
               enrolled_on, ends_on, EXISTS (
                 SELECT FROM trial t JOIN trial_assignment a ON a.trial_id = t.id
                 WHERE t.program_id = wanted.program_id AND a.person = wanted.person
                   AND ${period} BETWEEN first_period AND last_period
                   AND (design->'arms'->a.arm::int->>'budget')::float8 = 0) AS is_uncalled
        FROM (SELECT ${program.id}::uuid AS program_id, unnest(${people}::int[]) AS person) wanted
        ${withPerson(sql`wanted`)}`,
  );
}

function staysOf(program: Program, people: readonly Profile[]): Pick<Cohort, 'enrolled' | 'ends'> {
  const calendar = calendarOf(program);
  return {
    enrolled: Float64Array.from(people, (one) => periodOf(datedOf(one.enrolledOn), calendar)),
    ends: Float64Array.from(people, (one) => lastPeriodBy(datedOf(one.endsOn), calendar)),
  };
}

/** Why each of these people may not be called in a period, whatever they were promised. */
export async function barsOf(
  db: Db,
  program: Program,
  now: Date,
  period: number,
  people: readonly number[],
): Promise<Map<number, Withdrawal>> {
  if (people.length === 0) return new Map();
  const candidates = await candidatesFor(db, program, now, period, people);
  const stays = staysOf(program, candidates);
  const control = controlRuleOf(program.settings);
  const { programLength } = rulesOf(program.settings);
  const bars = new Map<number, Withdrawal>();
  candidates.forEach(({ person, present, status, trialArm, isUncalled }, i) => {
    if (!present) bars.set(person, 'removed');
    else if (status !== 'active') bars.set(person, status);
    else if (hasFinished(stays, i, period, programLength)) bars.set(person, 'completed');
    else if (isUncalled || isControlArm(trialArm, control)) bars.set(person, 'control_arm');
  });
  return bars;
}

/** What a draw of this list would now find against each of these people in their history. */
export async function historyBarsOf(
  db: Db,
  program: Program,
  now: Date,
  { period, settings }: CallList,
  people: readonly number[],
): Promise<Map<number, Withdrawal>> {
  if (people.length === 0) return new Map();
  const candidates = await candidatesFor(db, program, now, period, people);
  const numbers = candidates.map(({ person }) => person);
  const { enrolled } = staysOf(program, candidates);
  const cohort = { ...(await loadHistories(db, program, numbers, period)), enrolled };
  // A planner that learns states by calling must be able to list those whom nobody has seen.
  const arms = (await trialIn(db, program.id, period))?.design.arms ?? [];
  const listsUnseen = [settings, ...arms].some(
    ({ planner }) => plannerNamed(planner).seenOnContact,
  );
  const latest = latestObserved(await summariesOf(db, program.id), period);
  const seenWithin = listsUnseen ? undefined : seenWithinFor(settings, period, latest);
  const rules = { ...rulesOf(settings), seenWithin, programLength: undefined };
  const bars = new Map<number, Withdrawal>();
  eligibility(cohort, period, rules).forEach((standing, i) => {
    const bar = BY_HISTORY.get(standing);
    if (bar) bars.set(numbers[i], bar);
  });
  return bars;
}
