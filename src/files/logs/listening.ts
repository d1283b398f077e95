import { parseDuration, unitNamedIn } from '../cells/durations.js';
import { CellError } from '../cells/errors.js';
import { remembering } from '../cells/remembering.js';
import type { LocalTime } from '../cells/times.js';
import { callResultOf } from '../cells/words.js';
import type { CallResult } from '../cells/words.js';
import type { Column } from '../columns/column.js';
import type { Roster } from '../roster.js';
import type { ReadSettings } from '../settings.js';
import type { Source } from '../source.js';
import { Table } from '../table.js';
import { LogReading } from './log.js';
import type { Attempt } from './log.js';

export interface MessageAttempt extends Attempt {
  /** 0 if nobody answered. */
  readonly seconds: number;
}

const LONGEST_CALL_MS = 86_400_000;

function unitOf({ unit, header }: Column): number {
  return unitNamedIn(unit) ?? unitNamedIn(header) ?? 1;
}

export class ListeningReading extends LogReading<MessageAttempt> {
  /** Under a status that is not known, the listening time speaks for itself. */
  protected readonly result = remembering((cell) => callResultOf(cell) ?? null);
  private readonly secondsColumn = this.table.column('seconds');
  private readonly startColumn = this.table.column('play_start') ?? this.table.column('time');
  private readonly endColumn = this.table.column('play_end');
  private readonly unit = this.secondsColumn ? unitOf(this.secondsColumn) : 1;
  private readonly duration = remembering((cell, { decimal }: Column) =>
    parseDuration(cell, this.unit, decimal),
  );
  /** Providers write 0 for a message that never played. */
  private readonly playTime = (cell: string, column: Column): LocalTime | null =>
    cell.trim() === '0' ? null : this.time(cell, column);

  protected recordOf(attempt: Attempt, result: CallResult | null): MessageAttempt {
    const given = this.readSeconds();
    if (result === 'unanswered' && given) {
      const message =
        'The status says that nobody answered, so the time given is taken as ringing.';
      this.warnings.add(message, this.row);
    } else if (result !== 'unanswered' && given === null) {
      this.warnings.add('No listening time is given, so the attempt counts as 0 s.', this.row);
    }
    const seconds = result === 'unanswered' ? 0 : given;
    const { row, person, week, at, timed } = attempt;
    return { row, person, week, at, timed, seconds: seconds ?? 0 };
  }

  protected override finish(): void {
    super.finish();
    if (this.secondsColumn && this.unit !== 1) {
      this.secondsColumn.finding = `listening time, in units of ${this.unit} s`;
    }
  }

  private readSeconds(): number | null {
    if (this.secondsColumn) return this.read(this.secondsColumn, this.duration);
    const start = this.read(this.startColumn, this.playTime);
    return this.read(this.endColumn, (cell, column) => {
      const end = this.playTime(cell, column);
      if (!start || !end) return null;
      const length = end.at - start.at;
      if (length >= 0 && length <= LONGEST_CALL_MS) return length / 1000;
      throw new CellError('is before the start, or over a day after it. Check both times.');
    });
  }
}

/** Reads a telephone provider's log, with a row for each attempt to play a message. */
export async function readListening(
  source: Source,
  roster: Roster,
  settings: ReadSettings = {},
): Promise<ListeningReading> {
  const table = await Table.open(source, 'listening', settings);
  table.checkHeader();
  if (!table.column('seconds') && !table.column('play_start') && !table.column('time')) {
    throw table.missingColumn('play_start');
  }
  return new ListeningReading(table, roster);
}
