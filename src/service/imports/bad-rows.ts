import type { BadRow as Fault } from '../../files/report.js';
import { shortened } from '../../files/report.js';
import type { JobContext } from '../jobs/job-kind.js';
import { batchesOf } from '../platform/collections.js';
import { execute, json, sql, storable } from '../platform/database/sql.js';
import { BadRow } from './import.entity.js';

/** A file with more faults than this is wrong as a whole, and the first ones show how. */
export const MOST_BAD_ROWS = 20_000;
/** In characters. Rows beyond the total are kept without their cells. */
const LONGEST_CELL = 200;
const MOST_TEXT = 10_000_000;
const SAVED_AT_ONCE = 500;

export const ERASED_ROW = 'The row is about someone who was erased. Remove it.';

function cut(cell: string): string {
  return storable(shortened(cell, LONGEST_CELL));
}

export class BadRows {
  private kept: Fault[] = [];
  private room = MOST_TEXT;

  readonly add = (fault: Fault): void => {
    if (this.kept.length === MOST_BAD_ROWS) return;
    const isKept = fault.row === this.kept.at(-1)?.row;
    const cells = isKept || this.room <= 0 ? [] : fault.cells.map(cut);
    this.room -= cells.join(',').length;
    this.kept.push({ ...fault, cells });
  };

  get first(): Fault | undefined {
    return this.kept.at(0);
  }

  /** Keeps nothing of the rows of people who were erased, but that they were bad. */
  forget(isErased: (cells: readonly string[]) => boolean): void {
    const theirs = new Set(this.kept.filter(({ cells }) => isErased(cells)).map(({ row }) => row));
    this.kept = this.kept.map((fault) =>
      theirs.has(fault.row) ? { ...fault, message: ERASED_ROW, cells: [] } : fault,
    );
  }

  async save(job: JobContext, importId: string): Promise<void> {
    await job.stage((tx) => tx.delete(BadRow, { importId }));
    this.kept.sort((a, b) => a.row - b.row);
    for (const batch of batchesOf(this.kept, SAVED_AT_ONCE)) {
      const insertion = sql`INSERT INTO bad_row (import_id, "row", header, message, cells)
        SELECT ${importId}, * FROM jsonb_to_recordset(${json(batch)})
          AS ("row" int, "column" text, message text, cells text[])`;
      await job.stage((tx) => execute(tx, insertion));
    }
  }
}
