import { isBlank, keyOf, plain } from '../cells/text.js';
import { answerIn, callResultOf, placerOf } from '../cells/words.js';
import type { Column } from '../columns/column.js';
import type { Table } from '../table.js';

type Rows = readonly (readonly string[])[];

const RESULT_HEADER =
  /^(?:call|dial|final|last|attempt|delivery|was|is|mother|woman)*(?:outcome|result|status|disposition|response|answered(?:by)?|amd(?:status|result)?|reached|connected|successful|pickedup|hangupcause)(?:ofcall|ofthecall|code)?$/;
const MACHINE = /machine|voice ?mail/i;
/** A time that is counted from the answer. Any other duration may include the ringing. */
const TALK_TIME = /listen|talk|bill|conversation|heard|played|^seconds$/;

function cellsOf(column: Column, rows: Rows): string[] {
  return rows.map((row) => column.textIn(row)).filter((text) => !isBlank(plain(text)));
}

function isMostly(cells: readonly string[], fits: (text: string) => boolean): boolean {
  return 2 * cells.filter(fits).length >= cells.length;
}

/** A call got through only if none of these columns says otherwise. */
function judgeResults(table: Table, rows: Rows): void {
  const isResult = (text: string): boolean => callResultOf(text) !== 'unknown';
  const isMapped = table.columnsOf('reached').some(({ givenBy }) => givenBy === 'mapping');
  const claims =
    table.header.rivals.get('reached')?.map(({ column }) => column) ?? table.columnsOf('reached');
  const open = table.columns.filter(
    (column) => !column.givenBy && (column.isUndecided || claims.includes(column)),
  );
  const byHeader = open.filter(
    (column) => claims.includes(column) || RESULT_HEADER.test(keyOf(column.header)),
  );
  const telling = isMapped
    ? []
    : byHeader.filter((column) => isMostly(cellsOf(column, rows), isResult));
  const byValues = open.filter((column) => {
    const words = cellsOf(column, rows).filter(
      (text) => answerIn(text) === undefined && text.length <= 30,
    );
    if (words.some((text) => MACHINE.test(text)) && isMostly(words, isResult)) return true;
    return !isMapped && telling.length === 0 && words.length > 0 && isMostly(words, isResult);
  });
  const found = new Set([...telling, ...byValues]);
  // Words that are not known must be reported, unless the rows are events and not calls.
  if (found.size === 0 && !isMapped && !table.settings.mapping?.eventThresholds) {
    for (const column of byHeader.slice(0, 1)) found.add(column);
  }
  for (const column of open) {
    if (found.has(column) && column.role !== 'reached') {
      column.decide(
        'reached',
        'likely',
        `its ${byHeader.includes(column) ? 'header' : 'values'} tell how a call ended`,
      );
    } else if (!found.has(column) && column.role === 'reached') {
      column.leaveOut('likely', 'its values are not the results of calls');
    }
  }
}

function judgeTimes(table: Table): void {
  const [seconds, start, end] = (['seconds', 'play_start', 'play_end'] as const).map((role) =>
    table.column(role),
  );
  const length = table.column('minutes') ?? table.column('milliseconds');
  if (table.settings.mapping?.eventThresholds) {
    for (const column of [seconds, end])
      if (!column?.givenBy) column?.leaveOut('sure', 'the rows are events');
  } else if (length) {
    for (const column of [seconds, end])
      column?.leaveOut('sure', `${length.header} is the listening time`);
  } else if (seconds && end) {
    const isTalk = seconds.givenBy !== undefined || TALK_TIME.test(keyOf(seconds.header));
    if (start && !isTalk)
      seconds.leaveOut(
        'likely',
        'it may include the ringing, which the time of the answer does not',
      );
    else end.leaveOut('likely', `${seconds.header} is the listening time`);
  }
}

/** Finds the columns of a log that say who placed each call, how it ended and how long it was heard. */
export function judgeLog(table: Table, rows: Rows): void {
  judgeResults(table, rows);
  if (table.kind === 'listening') judgeTimes(table);
  for (const column of table.columnsOf('direction')) {
    const isTelling =
      column.givenBy !== undefined ||
      keyOf(column.header) !== 'type' ||
      cellsOf(column, rows).some(placerOf);
    if (!isTelling) column.leaveOut('likely', 'its values do not say who placed a call');
  }
}
