import { STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { remembering } from '../cells/remembering.js';
import { isBlank, plain, tidy } from '../cells/text.js';
import { parseStatus } from '../cells/words.js';
import { assignColumns } from '../columns/assign.js';
import { codeOf } from '../columns/column.js';
import type { Column } from '../columns/column.js';
import { STOP_ROLES } from '../columns/roles.js';
import type { Kind, Role } from '../columns/roles.js';
import type { FeatureTally } from '../features/tally.js';
import type { Hold, Mapping } from '../settings.js';
import type { Table } from '../table.js';
import { doubtful, doubtfulSign, signInMark, signInText, sureSign } from './signs.js';
import type { Sign } from './signs.js';
import { suspicionOf, suspicionOfHeader } from './suspicion.js';

export interface StopColumn {
  readonly column: Column;
  signIn(cells: readonly string[]): Sign | null;
}

/** What a yes, or a date, means under each role. Under `consent` it is a no that does. */
const STATUS_OF_ROLE: Partial<Record<Role, Status>> = {
  opted_out: 'opted_out',
  bereaved: 'bereaved',
  deceased: 'deceased',
  closed: 'completed',
  consent: 'opted_out',
};

const NEVER_A_STOP: readonly Role[] = [
  'id',
  'status',
  'worker',
  'site',
  'trial_arm',
  'enrolled_on',
  'ends_on',
];
const ALWAYS_WATCHED: readonly Role[] = ['name', 'given_name', 'family_name', 'phone', 'feature'];
/** A mapping makes a code sure by giving it a status as its meaning. */
function stopColumn(column: Column, judge: (text: string) => Sign | null): StopColumn {
  const signOf = remembering((cell: string): Sign | null => {
    const meaning = column.meanings?.get(codeOf(cell));
    const text = tidy(meaning ?? cell);
    if (isBlank(plain(text))) return null;
    const status = meaning === undefined ? null : parseStatus(meaning);
    if (status === 'active') return null;
    return status && status !== 'unknown' ? { status } : judge(text);
  });
  return { column, signIn: (cells) => signOf(cells[column.position] ?? '', undefined) };
}

/** Undefined if the tally shows that no cell of the column has a sign. */
function textColumn(column: Column, tally?: FeatureTally): StopColumn | undefined {
  if (!tally || tally.hasManyWords()) {
    const signOf = (text: string): Sign | null =>
      signInText(text, column.role === 'phone' && /[a-z]/i.test(text));
    return { column, signIn: (cells) => signOf(column.textIn(cells)) };
  }
  if (tally.countWords((word) => signInText(word, true) !== null) === 0) return undefined;
  const signOf = remembering((text: string) => signInText(text, true));
  return { column, signIn: (cells) => signOf(column.textIn(cells), undefined) };
}

/** A mapping that gives a column a use, or none, has settled it. `feature` leaves that to the values. */
export function mayHoldStops({ role, givenBy }: Column): boolean {
  if (ALWAYS_WATCHED.includes(role) || STOP_ROLES.includes(role)) return true;
  return givenBy !== 'mapping' && !NEVER_A_STOP.includes(role);
}

function judgeColumn(table: Table, column: Column, tally?: FeatureTally): StopColumn | undefined {
  const { role, givenBy } = column;
  const now = table.settings.now ?? Date.now();
  const status = STATUS_OF_ROLE[role];
  // With a 2 among its cells, a 1 may be a count, or mean no.
  const isCoded =
    !givenBy && tally !== undefined && tally.numbers.highest > 1 && tally.numbers.highest < 100;
  if (status && !isCoded) return stopColumn(column, (text) => sureSign(text, role, status));

  const suspicion = tally && suspicionOf(table, column, tally);
  if (suspicion === 'none') return undefined;
  if (!suspicion) return textColumn(column, tally);
  if (role !== 'stop') column.decide('stop', 'doubtful', suspicion.reason);
  column.learned = { cells: tally.filled, marks: suspicion.marks };
  return stopColumn(column, (text) => doubtfulSign(text, column, suspicion, now));
}

/** The columns of a register that can keep someone off lists. */
export function judgeStops(table: Table, tallies: ReadonlyMap<Column, FeatureTally>): StopColumn[] {
  return table.columns
    .filter(mayHoldStops)
    .flatMap((column) => judgeColumn(table, column, tallies.get(column)) ?? []);
}

/**
 * The like for a history or a log, where "completed" is about the call, and no stop is ever sure.
 * Only a log of staff's calls is short enough to have all its text read.
 */
export function judgeLoggedStops(table: Table): StopColumn[] {
  const unused = table.columns.filter(
    ({ role, givenBy }) =>
      role === 'reached' || role === 'after' || (role === 'ignore' && givenBy !== 'mapping'),
  );
  return unused.flatMap((column): StopColumn[] => {
    const suspicion = suspicionOfHeader(column);
    if (suspicion === 'none') return [];
    const isMarking = suspicion?.marks === 'all' && STOPS.includes(suspicion.status);
    if (
      !isMarking &&
      suspicion?.marks !== 'words' &&
      column.role !== 'reached' &&
      table.kind !== 'calls'
    )
      return [];
    const signOf = remembering((cell: string): Sign | null => {
      if (isMarking) return signInMark(tidy(cell), suspicion.status);
      const sign = signInText(tidy(cell), table.kind !== 'listening');
      return sign && STOPS.includes(sign.status) ? sign : null;
    });
    return [{ column, signIn: (cells) => signOf(column.textIn(cells), undefined) }];
  });
}

/** Gives the status that a mapping makes of a stored hold: `active` if it lifts it, and undefined if it stands. */
export function statusUnder(
  mapping: Mapping,
  kind: Kind,
): (hold: Omit<Hold, 'id' | 'row'>) => Status | undefined {
  const columnOf = remembering(
    (header: string) => assignColumns([header], kind, mapping).columns[0],
  );
  return ({ header, value, cause, suspected }) => {
    const column = columnOf(header, undefined);
    const { role, givenBy } = column;
    if (givenBy !== 'mapping' || role === 'reached' || role === 'after') return undefined;
    if (role === 'status') return parseStatus(column.textIn([value])) ?? 'active';
    if (!mayHoldStops(column)) return 'active';
    if (cause === 'text') return undefined;
    const marked = STATUS_OF_ROLE[role];
    const sign = stopColumn(column, (text) =>
      marked ? sureSign(text, role, marked) : doubtful(suspected, text),
    ).signIn([value]);
    return sign?.doubt ? undefined : (sign?.status ?? 'active');
  };
}
