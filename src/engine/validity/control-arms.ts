import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { compareText } from '../cohort/people.js';
import { InputError } from '../input-error.js';
import { someOf } from '../selection/shares/report.js';

/** Null or empty for someone who is in no trial. */
type TrialArm = string | null;

/** What users have said of their trial's arms. */
export interface ControlRule {
  /** Absent if they have said nothing. Empty if they said that no arm is kept from calls. */
  readonly named?: readonly string[];
  /** Gives every spelling of a name one form. */
  readonly levelOf: (name: string) => string;
}

const CONTROL = String.raw`(?:(?:[ck]ontrol+[eo]?s?|ctrl|cntrl|ctl|temoin)(?:group|gruppe|grp|arm)?|नियंत्रण)`;
/** What may come before that word without changing its sense, as "active" or "birth" would. */
const FILLER = String.raw`(?:\d+|[a-z]|[ivx]+|the|de|groupe?|grupo|grp|arm|bras|cohort|trial|study|pure|passive|hold ?out|wait(?:ing)? ?list(?:ed)?|no (?:calls?|contact|intervention|treatment)|usual care|standard (?:of )?care|soc)`;
const SAYS_CONTROL = new RegExp(`^(?:${FILLER} )*${CONTROL}(?: |$)`);
/** "Control + calls" is the control's care with something more. */
const ADDS_TO_IT = /\+|\b(?:plus|active)\b/i;

function wordsOf(name: string): string {
  const words = name
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/(?<=\p{Ll})(?=\p{Lu}\p{Ll})/gu, ' ')
    .toLowerCase()
    .match(/[\p{L}\p{M}]+|\p{N}+/gu);
  return words?.join(' ') ?? '';
}

/** An arm whose name plainly says control is one even beside named ones, since a call cannot be undone. */
export function isControlArm(arm: TrialArm, { named, levelOf }: ControlRule): boolean {
  if (!arm || named?.length === 0) return false;
  if (named?.some((name) => levelOf(name) === levelOf(arm))) return true;
  return SAYS_CONTROL.test(wordsOf(arm)) && !ADDS_TO_IT.test(arm);
}

/** Each arm once, in order of name. */
export function distinctArms(arms: Iterable<TrialArm>, { levelOf }: ControlRule): string[] {
  const names = [...new Set(arms)].filter((arm): arm is string => !!arm).sort(compareText);
  return [...new Map(names.map((name) => [levelOf(name), name])).values()];
}

export function armsInWords(names: readonly string[]): string {
  return someOf(names.map((name) => `"${name}"`));
}

/** What users must answer before anyone is listed, if no arm is known to be the control. */
export function controlQuestion(arms: Iterable<TrialArm>, rule: ControlRule): string | undefined {
  const present = [...new Set(arms)];
  const names = distinctArms(present, rule);
  const isSettled = rule.named?.length === 0 || present.some((arm) => isControlArm(arm, rule));
  if (names.length === 0 || isSettled) return undefined;
  return (
    `People have the trial ${names.length === 1 ? 'arm' : 'arms'} ${armsInWords(names)}, and no arm is known to be the control, which must not be called. ` +
    'Name it with --control ARM, or give --call-every-arm if no arm is kept from calls. ' +
    'In the service, answer under Call lists, or set controlArms (empty for none).'
  );
}

/** Refuses a name that is nobody's arm, since a slip in it would leave the real control to be called. */
export function checkNamedControls(arms: Iterable<TrialArm>, rule: ControlRule): void {
  const names = distinctArms(arms, rule);
  const levels = new Set(names.map(rule.levelOf));
  const stray = rule.named?.find((name) => !levels.has(rule.levelOf(name)));
  if (stray === undefined) return;
  const cure =
    names.length > 0
      ? `Name one of ${armsInWords(names)}.`
      : 'Nobody has one. Add a trial_arm column to the beneficiaries.';
  throw new InputError(`There is no trial arm "${stray}" to be the control. ${cure}`);
}

/** Not 0 for each person in a control arm. It refuses to guess where none is known. */
export function inControlArms(arms: readonly TrialArm[], rule: ControlRule): Uint8Array {
  const present = [...new Set(arms)];
  const question = controlQuestion(present, rule);
  if (question) throw new InputError(question);
  const controls = new Set(present.filter((arm) => isControlArm(arm, rule)));
  return new Uint8Array(arms.length).map((_, person) => +controls.has(arms[person]));
}

export function withoutControls(cohort: Cohort, controls: Uint8Array): Cohort {
  if (!controls.includes(1)) return cohort;
  return subCohort(
    cohort,
    positionsWhere(controls.length, (person) => !controls[person]),
  );
}
