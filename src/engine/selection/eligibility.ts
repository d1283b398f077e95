import type { Cohort } from '../cohort/cohort.js';
import { lastSeenRow } from '../cohort/history.js';
import type { History } from '../cohort/history.js';
import type { People } from '../cohort/people.js';

/** Why a person is, or is not, on a list. Codes are stored, so new ones go at the end. */
export const Standing = {
  /** Eligible, but others were ranked higher. */
  outranked: 0,
  listed: 1,
  /** Listed in exchange for someone ranked higher. */
  explored: 2,
  /** In the top, and exchanged at random for someone else. */
  swappedOut: 3,
  promised: 4,
  notActive: 5,
  completed: 6,
  excluded: 7,
  warmingUp: 8,
  coolingDown: 9,
  resting: 10,
  notSeenLately: 11,
  /** In no group that has a budget. */
  noBudget: 12,
  /** Listed for certain, to keep the longest wait. */
  due: 13,
  /** At or past the longest wait, with no room on the list. */
  overdue: 14,
  /** At a site that the rota leaves out this period. */
  offRoute: 15,
  /** Among those whom randomised calls are shown to harm. */
  harmed: 16,
  /** Left alone until the day for which a call was promised. */
  promisedLater: 17,
} as const;
export type Standing = (typeof Standing)[keyof typeof Standing];

/** Whether a person has a claim on the budget, now or once a wait is over. */
export function competes(standing: number): boolean {
  const waiting = standing >= Standing.warmingUp && standing <= Standing.resting;
  return waiting || standing <= Standing.promised;
}

/** Lengths are in periods. Each rule is off unless it is set. */
export interface Rules {
  /** How long after enrolment a person is first listed. */
  readonly warmUp?: number;
  /** How many lists a person sits out after being reached. */
  readonly cooldown?: number;
  /** A person must have been observed, or have enrolled, this lately. */
  readonly seenWithin?: number;
  /** After so many listings in a row without an answer, a person sits out so many lists. */
  readonly rest?: { readonly after: number; readonly lasts: number };
  /** Counted from enrolment, whose period is the first, for those with no end of their own. */
  readonly programLength?: number;
  /** Not 0 for those kept off the list for another reason, such as a trial's control arm. */
  readonly excluded?: Uint8Array;
  /** Not 0 for those who were promised a call in a later period. */
  readonly promisedLater?: Uint8Array;
}

type Stays = Pick<People, 'enrolled' | 'ends'>;

/** A person's own end wins over the program's length, sooner or later. NaN if there is neither. */
function lastPeriodOf({ enrolled, ends }: Stays, person: number, programLength = NaN): number {
  const own = ends?.[person] ?? NaN;
  return Number.isNaN(own) ? (enrolled?.[person] ?? NaN) + programLength - 1 : own;
}

export function hasFinished(
  people: Stays,
  person: number,
  period: number,
  programLength?: number,
): boolean {
  return period > lastPeriodOf(people, person, programLength);
}

/** The same people, each with the period in which they finish as their end. */
export function withEnds<Some extends Stays>(people: Some, programLength: number | null): Some {
  if (programLength === null || !people.enrolled) return people;
  const ends = people.enrolled.map((_, person) => lastPeriodOf(people, person, programLength));
  return { ...people, ends };
}

/** The list for period w is the action of row w − 1, so the n lists before it start at this row. */
function firstRowOfLastLists(period: number, lists: number): number {
  return period - 1 - lists;
}

function reachedSince(history: History, person: number, since: number): boolean {
  for (let row = history.start[person + 1] - 1; row >= history.start[person]; row--) {
    if (history.period[row] < since) break;
    if (history.action[row] > 0 && history.reached[row] !== 0) return true;
  }
  return false;
}

/** Whether the last `count` listings all went unanswered, the latest no earlier than `since`. */
function unansweredSince(history: History, person: number, since: number, count: number): boolean {
  let found = 0;
  for (let row = history.start[person + 1] - 1; row >= history.start[person]; row--) {
    if (found === 0 && history.period[row] < since) break;
    if (history.action[row] <= 0) continue;
    if (history.reached[row] !== 0) break;
    if (++found === count) return true;
  }
  return false;
}

function standingOf(cohort: Cohort, person: number, period: number, rules: Rules): Standing {
  const { history } = cohort;
  const { warmUp, cooldown, rest, seenWithin, programLength } = rules;
  const status = cohort.status?.[person] ?? 'active';
  const enrolled = cohort.enrolled?.[person] ?? NaN;

  if (status !== 'active') return status === 'completed' ? Standing.completed : Standing.notActive;
  if (hasFinished(cohort, person, period, programLength)) return Standing.completed;
  if (rules.excluded?.[person]) return Standing.excluded;
  if (rules.promisedLater?.[person]) return Standing.promisedLater;
  if (warmUp) {
    const hasRows = history.start[person] < history.start[person + 1];
    const firstKnown = hasRows ? history.period[history.start[person]] : period;
    const joined = Number.isNaN(enrolled) ? firstKnown : enrolled;
    if (period - joined < warmUp) return Standing.warmingUp;
  }
  if (cooldown && reachedSince(history, person, firstRowOfLastLists(period, cooldown))) {
    return Standing.coolingDown;
  }
  if (rest?.lasts) {
    const since = firstRowOfLastLists(period, rest.lasts);
    if (unansweredSince(history, person, since, rest.after)) return Standing.resting;
  }
  if (seenWithin !== undefined) {
    const row = lastSeenRow(history, person, period - 1);
    const seen = row >= 0 && period - history.period[row] <= seenWithin;
    if (!seen && !(period - enrolled <= seenWithin)) return Standing.notSeenLately;
  }
  return Standing.outranked;
}

/** Everyone's standing before the draw: `outranked` if eligible, else the first rule to bar them. */
export function eligibility(cohort: Cohort, period: number, rules: Rules): Uint8Array {
  const standing = new Uint8Array(cohort.ids.length);
  for (let person = 0; person < standing.length; person++) {
    standing[person] = standingOf(cohort, person, period, rules);
  }
  return standing;
}
