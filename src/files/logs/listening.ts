import { InputError } from '../../engine/input-error.js';
import { parseDuration, unitNamedIn } from '../cells/durations.js';
import { CellError } from '../cells/errors.js';
import { numberOf } from '../cells/numbers.js';
import { remembering } from '../cells/remembering.js';
import { isBlank, plain } from '../cells/text.js';
import type { LocalTime } from '../cells/times.js';
import type { Placer } from '../cells/words.js';
import type { Column } from '../columns/column.js';
import type { Role } from '../columns/roles.js';
import { judge } from '../meaning/judge.js';
import type { Roster } from '../roster.js';
import { settingName } from '../settings.js';
import type { ReadSettings } from '../settings.js';
import type { Source } from '../source.js';
import { Table } from '../table.js';
import { LogReading } from './log.js';
import type { Attempt } from './log.js';
import type { Result } from './results.js';

export interface MessageAttempt extends Attempt {
  /** 0 if nobody answered. In a log of events, it is the event's amount. */
  readonly seconds: number;
}

const LONGEST_CALL_MS = 86_400_000;
/** Messages last a minute or two, so a log in which most last this long has the wrong unit. */
const ABSURD_SECONDS = 1_200;
const FEWEST_TO_JUDGE = 3;
const WHOLE_MINUTES = /\d:\d\d:00\s*$/;
const UNIT_OF_ROLE: Partial<Record<Role, number>> = { minutes: 60, milliseconds: 0.001 };

function unitOf({ role, unit, header }: Column): number {
  return UNIT_OF_ROLE[role] ?? unitNamedIn(unit) ?? unitNamedIn(header) ?? 1;
}

function parseAmount(cell: string, { decimal }: Column): number | null {
  const amount = isBlank(plain(cell)) ? null : numberOf(cell, decimal);
  if (amount !== undefined) return amount;
  throw new CellError('is not a number. Write how many, or how much.');
}

export class ListeningReading extends LogReading<MessageAttempt> {
  /** Set if each row is an event, such as a visit or a dose. */
  readonly eventThresholds = this.settings.mapping?.eventThresholds;
  private readonly lengthColumn =
    this.table.column('seconds') ??
    this.table.column('minutes') ??
    this.table.column('milliseconds');
  private readonly answerColumn = this.table.column('play_start');
  private readonly startColumn = this.answerColumn ?? this.table.column('time');
  private readonly endColumn = this.table.column('play_end');
  private readonly amountColumn = this.table.column('amount');
  private readonly unit = this.lengthColumn ? unitOf(this.lengthColumn) : 1;
  private readonly calls = { heard: 0, absurd: 0, wholeMinutes: 0, unknown: 0 };
  private readonly duration = remembering((cell, { decimal }: Column) =>
    parseDuration(cell, this.unit, decimal),
  );
  /** Providers write 0 for a message that never played. */
  private readonly playTime = (cell: string, column: Column): LocalTime | null =>
    cell.trim() === '0' ? null : this.time(cell, column);

  protected whyNotFrom(placer: Placer): string | undefined {
    return placer === 'staff' && !this.eventThresholds
      ? "it is a worker's call, and not a message"
      : undefined;
  }

  protected recordOf(attempt: Attempt, result: Result): MessageAttempt | null {
    const seconds = this.eventThresholds ? this.readAmount(result) : this.readSeconds(result);
    if (seconds === null) return null;
    // To count it as 0 s would be as much a guess as to count it in full.
    if (result === 'unknown' && seconds > 0) {
      this.calls.unknown++;
      return null;
    }
    if (seconds > 0) this.countHeard(seconds);
    const { row, person, week, at, timed, instant } = attempt;
    return { row, person, week, at, timed, instant, seconds };
  }

  protected override finish(): void {
    const { heard, absurd, wholeMinutes, unknown } = this.calls;
    const mapping = settingName('mapping', this.settings);
    if (unknown > heard) {
      const header = this.table
        .columnsOf('reached')
        .map((column) => JSON.stringify(column.header))
        .join(' or ');
      throw new InputError(
        `${this.name}: Most calls that lasted have a result in ${header} that is not known, so who listened cannot be told. In a ${mapping}, give each result the value 1 or 0, or ignore the column.`,
      );
    }
    super.finish();
    const column = this.lengthColumn;
    if (!column || this.eventThresholds) return;
    if (this.unit !== 1) column.finding = `listening time, in units of ${this.unit} s`;
    if (
      this.settings.asWritten ||
      heard < FEWEST_TO_JUDGE ||
      (2 * absurd <= heard && wholeMinutes < heard)
    )
      return;
    const cause =
      wholeMinutes === heard
        ? 'Every call lasts whole minutes, as when a spreadsheet takes 1:25 for hours and minutes. Export the times as seconds'
        : `Most calls last over ${ABSURD_SECONDS / 60} minutes. If the times are milliseconds, give the column that role in a ${mapping}`;
    throw new InputError(
      `${this.name}, column ${JSON.stringify(column.header)}: ${cause}. If they are right, set ${settingName('asWritten', this.settings)}.`,
    );
  }

  private countHeard(seconds: number): void {
    const { calls, lengthColumn } = this;
    calls.heard++;
    if (seconds >= ABSURD_SECONDS) calls.absurd++;
    if (seconds % 60 === 0 && WHOLE_MINUTES.test(lengthColumn?.textIn(this.cells) ?? ''))
      calls.wholeMinutes++;
  }

  private readAmount(result: Result): number {
    if (result === 'unanswered') return 0;
    return this.amountColumn ? (this.need(this.amountColumn, parseAmount) ?? 0) : 1;
  }

  /** Null if someone answered, and it is not known for how long. */
  private readSeconds(result: Result): number | null {
    const given = this.lengthColumn
      ? this.read(this.lengthColumn, this.duration)
      : this.readPlayed();
    if (result === 'unanswered') {
      if (given)
        this.warnings.add(
          'The status says that nobody answered, so the time given is taken as ringing.',
          this.row,
        );
      return 0;
    }
    if (
      result === null &&
      this.answerColumn &&
      /^0?$/.test(this.answerColumn.textIn(this.cells).trim())
    )
      return 0;
    if (given !== null) return given;
    if (result === 'answered' && this.lengthColumn) {
      this.warnings.add('Left out, as it was answered and has no listening time.', this.row);
      return null;
    }
    this.notes.add('No listening time is given, so the attempt counts as 0 s.', this.row);
    return 0;
  }

  private readPlayed(): number | null {
    const start = this.read(this.startColumn, this.playTime);
    return this.read(this.endColumn, (cell, column) => {
      const end = this.playTime(cell, column);
      if (!start || !end) return null;
      // The clocks may change between the two.
      const areInstants = end.instant !== undefined && start.instant !== undefined;
      const length = areInstants ? end.instant - start.instant : end.at - start.at;
      if (length >= 0 && length <= LONGEST_CALL_MS) return length / 1000;
      throw new CellError('is before the start, or over a day after it. Check both times.');
    });
  }
}

/** Reads a telephone provider's log, with a row for each attempt to play a message, or a log of events. */
export async function readListening(
  source: Source,
  roster: Roster,
  settings: ReadSettings = {},
): Promise<ListeningReading> {
  const table = await Table.open(source, 'listening', {
    countKnown: roster.countKnown,
    ...settings,
  });
  const meaning = await judge(table);
  if (table.column('play_end') && !table.column('play_start') && !table.column('time')) {
    throw table.missingColumn('play_start');
  }
  return new ListeningReading(table, meaning, roster);
}
