import type { Status } from '../../engine/cohort/people.js';
import { keyOf, wordsOf } from '../cells/text.js';
import { looksLikeDate } from '../cells/times.js';
import type { Column } from '../columns/column.js';
import { isRelative, isStaff } from '../columns/whose.js';
import type { FeatureTally } from '../features/tally.js';
import type { Marks } from '../settings.js';
import type { Table } from '../table.js';
import { isNotNow, namesStatus, stopUnless, strongStopIn, weakStopIn } from './stop-words.js';

/** Why a column may be about stops, and which of its cells would then mark a person. */
export interface Suspicion {
  readonly marks: Marks;
  /** `unknown` if only a cell can say which. */
  readonly status: Status;
  readonly reason: string;
}

export const STOP_NAMES: Partial<Record<Status, string>> = {
  deceased: 'a death',
  bereaved: 'a loss',
  opted_out: 'an opt-out',
  completed: 'a closed or voided record',
  moved: 'a move',
  wrong_number: 'a wrong number',
};

const PREGNANCIES = /^(?:g|gravid\w*|pregnancies|p|para|parity)$/;
const LIVING_CHILDREN = /^(?:l|living|live|alive)(?:children|births?)?$/;
const LOSSES = /^(?:dead|died|death|abortion|stillbirth|livebirth|miscarriage)$/;
const COUNTED = /(?:deaths|abortions|stillbirths|miscarriages|children|births)/;
const BIRTH_OUTCOME =
  /(?:pregnancy|delivery|birth|baby|child).*(?:outcome|result|status)|outcome.*(?:pregnancy|delivery|birth)/;
const DESCRIBING = /reason|cause|why/;
/** A survey's own columns for when its form was filled in. */
const FORM_DONE = /^(?:is|date)?(?:completed?|finished|ended)/;
/** Where "active" is not about the program. */
const WAY_OF_LIFE = /activity|lifestyle|physical|exercise|sexual|employ|econom|work|tb/;
/** A header in another script, or with another language's word for a date, cannot be read here. */
const UNREADABLE =
  /[^\p{Script=Latin}\d]|^(?:fecha|tarehe|tanggal|tarikh|datum|dinank|data(?:d[aeo])|dated[eu](?!l))/u;
const VITAL_STATUS = /^(?:vital|life|survival)stat/;
const WHY_ENDED = /^end(?:ing)?reason|^reason(?:for|of)?end/;
/** Places have all kinds of names. */
const PLACE = /^(?:village|district|block|town|city|ward|taluka?|county|region|province)(?:name)?$/;
export const ACTIVE = /^(?:activ[eoa]|actif|ativ[oa]|aktif|subscribed|सक्रिय)$/;
const FEW_DATES = { share: 0.25, count: 2 };

function byHeader(marks: Marks, status: Status): Suspicion {
  return {
    marks,
    status,
    reason: `${marks === 'no' ? 'a no in it' : 'its header'} suggests ${STOP_NAMES[status] ?? 'a stop'}`,
  };
}

/** `none` if the column is about someone else or another time, so that its cells mean nothing either. */
export function suspicionOfHeader({
  header: own,
  heading,
}: Column): Suspicion | 'none' | undefined {
  const whole = strongStopIn(heading, true) ? `${heading} ${own}` : own;
  const header = whole.replace(/(?:reported|recorded|confirmed)[\W_]*by.*/i, '');
  const [key, words] = [keyOf(header), wordsOf(header)];
  if (PLACE.test(key)) return 'none';
  if (VITAL_STATUS.test(key)) return byHeader('all', 'deceased');
  if (WHY_ENDED.test(key)) return byHeader('all', 'completed');
  const strong = strongStopIn(header, true);
  const isAnothers = words.some(isRelative) || (!strong && words.some(isStaff));
  const isGrave = strong === undefined || strong === 'deceased' || strong === 'bereaved';
  if (
    isGrave &&
    !/notes?|remarks?|comments?/.test(key) &&
    (isAnothers || isNotNow(header) || COUNTED.test(key))
  )
    return 'none';
  // "Stop" may as well be a bus stop, and so takes a yes or a date.
  if (strong)
    return byHeader(/^(?:stop|expired)(?!.*(?:reason|cause))/.test(key) ? 'yes' : 'all', strong);
  const weak = weakStopIn(header, true);
  if (weak) return byHeader(DESCRIBING.test(key) ? 'all' : 'yes', weak);
  const unless = stopUnless(header);
  if (unless) return byHeader('no', unless);
  return namesStatus(header)
    ? { marks: 'words', status: 'unknown', reason: 'it gives statuses' }
    : undefined;
}

/** Gravida, Para, Living and Dead count a woman's earlier pregnancies and children. */
function countsChildren({ columns }: Table, { header }: Column, tally: FeatureTally): boolean {
  const has = (pattern: RegExp): boolean =>
    columns.some((other) => pattern.test(keyOf(other.header)));
  if (!LOSSES.test(keyOf(header)) || tally.wordCount > 0 || tally.numbers.highest > 20)
    return false;
  return has(PREGNANCIES) && (has(LIVING_CHILDREN) || tally.numbers.highest > 1);
}

/** Where some cells say that all is well, it is those that must be known, and not the stops. */
function suspicionOfValues(
  column: Column,
  tally: FeatureTally,
  givesStatuses: boolean,
): Suspicion | undefined {
  const key = keyOf(column.header);
  const count = (fits: (word: string) => unknown): number =>
    tally.countWords((word) => Boolean(fits(word)));
  const isOutcome = BIRTH_OUTCOME.test(key);
  const isLiving = (word: string): boolean =>
    /^(?:alive|live ?birth|live ?born)$/.test(word) ||
    (word === 'live' && (isOutcome || givesStatuses));
  if (count(isLiving) > 0) {
    return {
      marks: 'all',
      status: isOutcome ? 'bereaved' : 'unknown',
      reason: 'only some of its cells say alive',
    };
  }
  const isActive = !WAY_OF_LIFE.test(key) && count((word) => ACTIVE.test(word)) > 0;
  if (isActive && (givesStatuses || count((word) => strongStopIn(word) ?? weakStopIn(word)) > 0)) {
    return { marks: 'all', status: 'unknown', reason: 'only some of its cells say active' };
  }
  const isStop = (word: string): unknown =>
    strongStopIn(word) ?? (givesStatuses ? weakStopIn(word) : weakStopIn(word) === 'bereaved');
  if ((givesStatuses || isOutcome) && count(isStop) > 0) {
    return { marks: 'words', status: 'unknown', reason: 'some of its cells name a stop' };
  }
  const dates = count(looksLikeDate);
  const isSparse =
    tally.filled < tally.rows && dates <= Math.max(FEW_DATES.count, FEW_DATES.share * tally.rows);
  const isKnown =
    (column.remembered?.cells ?? 0) > 0 || !UNREADABLE.test(key) || !column.isUndecided;
  if (dates === 0 || dates < tally.filled || !isSparse || isKnown) return undefined;
  return {
    marks: 'dates',
    status: 'unknown',
    reason: 'it dates something that befell a few people, and its header does not say what',
  };
}

/** For a column of a register. Undefined if only a strong word in a cell would raise a doubt. */
export function suspicionOf(
  table: Table,
  column: Column,
  tally: FeatureTally,
): Suspicion | 'none' | undefined {
  const named = suspicionOfHeader(column);
  const isDeclared = column.role === 'stop';
  if (!isDeclared && (named === 'none' || countsChildren(table, column, tally))) return 'none';
  if (named && named !== 'none' && named.marks !== 'words') {
    const isForm =
      FORM_DONE.test(keyOf(column.header)) &&
      tally.filled === tally.rows &&
      tally.countWords(looksLikeDate) > 1;
    // "Stop" among place names, or "Loss" in kilograms, has too many values to be a mark.
    const isMeasure =
      named.marks === 'yes' &&
      (tally.numbers.distinct.size > 6 || !tally.numbers.areWhole) &&
      tally.numbers.highest < 30_000;
    return (isForm || isMeasure) && !isDeclared ? undefined : named;
  }
  const found = tally.hasManyWords()
    ? undefined
    : suspicionOfValues(column, tally, named !== undefined);
  const { marks, reason = '' } = column.remembered ?? {};
  if (found?.marks === 'all') return found;
  if (marks) return { marks, status: found?.status ?? 'unknown', reason };
  return found ?? (isDeclared ? { marks: 'words', status: 'unknown', reason: '' } : undefined);
}
