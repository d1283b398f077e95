import { remembering } from '../cells/remembering.js';
import { callResultOf } from '../cells/words.js';
import type { Column } from '../columns/column.js';
import { quote } from '../report.js';
import type { Remarks } from '../report.js';
import { settingName } from '../settings.js';
import type { Table } from '../table.js';

/** What a row says of how its call ended: `unknown` for a word that is not known, null for nothing. */
export type Result = ReturnType<typeof callResultOf>;

/** Where a log has several result columns, the one that comes first here decides. */
const RESULTS: readonly Result[] = ['untried', 'unanswered', 'unknown', 'answered', null];
const WORDS_NAMED = 10;

/** Reads a log's result columns together, and reports the words that are not known. */
export class Results {
  private readonly columns: readonly {
    column: Column;
    parse: (text: string, none: null) => Result;
  }[];
  private readonly named = new Set<string>();

  constructor(
    private readonly table: Table,
    private readonly warnings: Remarks,
  ) {
    this.columns = table
      .columnsOf('reached')
      .map((column) => ({ column, parse: remembering(callResultOf) }));
  }

  in(cells: readonly string[], row: number): Result {
    let decided: Result = null;
    for (const { column, parse } of this.columns) {
      const result = parse(column.textIn(cells), null);
      if (result === 'unknown') this.report(column, column.textIn(cells), row);
      if (RESULTS.indexOf(result) < RESULTS.indexOf(decided)) decided = result;
    }
    return decided;
  }

  private report({ header }: Column, text: string, row: number): void {
    const { settings, kind } = this.table;
    const quoted = quote(text.trim(), settings);
    if (quoted && this.named.size < WORDS_NAMED) this.named.add(quoted);
    const word = quoted && this.named.has(quoted) ? `${quoted}, which` : 'a word that';
    const effect = kind === 'calls' ? 'reached' : 'listening';
    const cure = `Give it the value 1 or 0 in a ${settingName('mapping', settings)}.`;
    this.warnings.add(
      `${JSON.stringify(header)} has ${word} is not a known result, so it does not count as ${effect}. ${cure}`,
      row,
    );
  }
}
