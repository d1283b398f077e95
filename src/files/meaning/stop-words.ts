import { distance } from 'fastest-levenshtein';
import type { Status } from '../../engine/cohort/people.js';
import { wordsOf } from '../cells/text.js';
import { isHerChild, isHerself, isRelative } from '../columns/whose.js';
import { FILLER, PERMITTING, STRONG, WEAK, WHOLE } from './vocabulary.js';
import type { Vocabulary } from './vocabulary.js';

const GLUED_FILLER =
  /^(?:is|has|was|dateof|date|current)|(?:date|time|on|at|flag|status|reason|given)$/g;

/** Words that put a death or a loss in the past, or make it a count or a chance. */
const NOT_NOW =
  /(?:^| )(?:prev\S*|prior|past|earlier|history|hx|h o|ever|threatened|risk|fear|afraid|number of|no of|num|count|total|times|score|rate)(?: |$)/;
const OF_SOMETHING_ELSE = /^(?:phone|line|battery|number|sim|mobile)$/;
const LINKING = /^(?:s|has|had|is|was|recently|of|her|the)$/;
/** As in "do not call before ten", and "not interested in the pill". */
const ONLY_THEN =
  /^(?:before|after|between|during|at|on|in(?! (?:the |our |any )?(?:call|messag|program|stud|service)))\b/;
const NEGATION = /^(?:no|not|never|non|without)$/;

const MISSPELT: readonly (readonly [string, Status])[] = [
  ['death', 'deceased'],
  ['deceased', 'deceased'],
  ['miscarriage', 'bereaved'],
  ['stillbirth', 'bereaved'],
  ['abortion', 'bereaved'],
  ['bereaved', 'bereaved'],
  ['optedout', 'opted_out'],
  ['optout', 'opted_out'],
  ['unsubscribed', 'opted_out'],
  ['withdrawn', 'opted_out'],
  ['voided', 'completed'],
];
const REAL_NEIGHBOURS = /^(?:decreased|withdrawal)$/;

function patternsOf(vocabulary: Vocabulary, wrap: (words: string) => RegExp): [Status, RegExp][] {
  return Object.entries(vocabulary).map(([status, list]) => {
    const words = list.replaceAll(' ', '|').replaceAll('*', '\\S{0,20}').replaceAll('_', ' ?');
    return [status as Status, wrap(words)];
  });
}

function lookUp(vocabulary: Vocabulary): (key: string) => Status | undefined {
  const patterns = patternsOf(vocabulary, (words) => new RegExp(`^(?:${words})$`, 'u'));
  return (key) => patterns.find(([, pattern]) => pattern.test(key))?.[0];
}

const STRONG_PATTERNS = patternsOf(
  STRONG,
  (words) => new RegExp(`(?<=^| )(?:${words})(?= |$)`, 'gu'),
);
const [wholeStop, weakStop, permittedStop] = [WHOLE, WEAK, PERMITTING].map(lookUp);
/** Text that fails this has no strong word, and so millions of names need no closer look. */
const MAY_BE_STRONG = new RegExp(
  Object.values(STRONG)
    .join(' ')
    .replace(/[*$]/g, '')
    .replaceAll(' ', '|')
    .replaceAll('_', '[^a-z]{0,5}'),
  'i',
);

function unaccented(text: string): string {
  return /[\u00c0-\u036f]/.test(text)
    ? text.normalize('NFD').replace(/(?<=[a-z])[\u0300-\u036f]/gi, '')
    : text;
}

/** What is left of a header or a code without its filler, in each way that it might be joined. */
function coresOf(text: string, isHeader: boolean): string[] {
  const words = wordsOf(unaccented(text));
  const telling = words.filter(
    (word) => !FILLER.has(word) && !isHerself(word) && !isHerChild(word),
  );
  const core = telling.join('');
  // Filler is part of a few phrases, such as "opt in" and "no calls".
  const phrases = words.map((word, i) => word + (words.at(i + 1) ?? ''));
  const whole = [
    core,
    ...phrases.filter((phrase) =>
      core === '' ? phrase.startsWith('receive') : phrase.startsWith(core),
    ),
  ];
  if (isHeader) return [...whole, core.replace(GLUED_FILLER, '')];
  // A cell may be a list, as of tags.
  const items = text.split(/[,;/|]/);
  return items.length > 1 ? [...whole, ...items.flatMap((item) => coresOf(item, false))] : whole;
}

function firstOf(
  cores: readonly string[],
  find: (key: string) => Status | undefined,
): Status | undefined {
  return cores.map(find).find((status) => status !== undefined);
}

function misspeltStop(word: string): Status | undefined {
  if (REAL_NEIGHBOURS.test(word)) return undefined;
  const sorted = (text: string): string => Array.from(text).sort().join('');
  return MISSPELT.find(([right]) => {
    if (!word.startsWith(right[0]) || Math.abs(word.length - right.length) > 2) return false;
    const slips = distance(word, right);
    // Two letters that changed places count as two slips.
    if (slips === 2 && sorted(word) === sorted(right)) return true;
    return slips <= Math.floor((right.length - 4) / 3);
  })?.[1];
}

/** Whether the words around a strong one turn it away from the person, as in "husband has died". */
function isTurnedAway(status: Status, words: string, before: string[], after: string[]): boolean {
  if (NEGATION.test(before.at(-1) ?? '')) return true;
  if (status === 'opted_out')
    return /(?:call|ring|phone|interested)$/.test(words) && ONLY_THEN.test(after.join(' '));
  if (status !== 'deceased' && status !== 'bereaved') return false;
  if (/\bher mother(?: has| had| is)?$/.test(before.join(' '))) return true;
  const subject =
    after[0] === 'of'
      ? after.find((word) => !LINKING.test(word))
      : before.findLast((word) => !LINKING.test(word));
  const isAnother =
    subject !== undefined && (isRelative(subject) || OF_SOMETHING_ELSE.test(subject));
  return isAnother || NOT_NOW.test(before.slice(-3).join(' '));
}

function withChild(status: Status | undefined, text: string): Status | undefined {
  return status === 'deceased' && wordsOf(text).some(isHerChild) ? 'bereaved' : status;
}

/** The stop that running text suggests, and the clause that does. */
export function stopInText(text: string): { status: Status; clause: string } | undefined {
  if (!MAY_BE_STRONG.test(unaccented(text))) return undefined;
  for (const clause of text.split(/[;\n।]|[.,] /)) {
    const spoken = wordsOf(unaccented(clause)).join(' ');
    for (const [found, pattern] of STRONG_PATTERNS) {
      for (const { 0: words, index } of spoken.matchAll(pattern)) {
        const around = [
          spoken.slice(Math.max(0, index - 80), index),
          spoken.slice(index + words.length, index + 80),
        ];
        if (isTurnedAway(found, words, wordsOf(around[0]), wordsOf(around[1]))) continue;
        return { status: withChild(found, clause) ?? found, clause };
      }
    }
  }
  return undefined;
}

/** The stop that a header or a short cell suggests in any column, though it be misspelt. */
export function strongStopIn(text: string, isHeader = false): Status | undefined {
  const cores = coresOf(text, isHeader);
  const status =
    stopInText(text)?.status ?? firstOf(cores, wholeStop) ?? firstOf(cores, misspeltStop);
  return withChild(status, text);
}

/** The stop that it suggests if it is a header, or a cell of a column that gives statuses. */
export function weakStopIn(text: string, isHeader = false): Status | undefined {
  return firstOf(coresOf(text, isHeader), weakStop);
}

/** The stop that a no under this header would suggest. */
export function stopUnless(header: string): Status | undefined {
  return withChild(firstOf(coresOf(header, true), permittedStop), header);
}

/** Whether a header has a word for a status, and otherwise only filler. */
export function namesStatus(header: string): boolean {
  const isStatus =
    /status|state|stage|reason|outcome|result|disposition|statut|estado|hali|स्थिति|subscription|lifecycle|groups|tags|labels/i.test(
      header,
    );
  const rest =
    /^(?:|state|stage|outcomes?|results?|disposition|statut|estado|hali|स्थिति|lifecycle|groups|tags|labels|validation|review(?:state)?|approval)$/;
  return isStatus && coresOf(header, true).some((core) => rest.test(core));
}

/** Whether a header is about a time gone by, a count or a chance. */
export function isNotNow(header: string): boolean {
  return NOT_NOW.test(wordsOf(header).join(' '));
}
