import type { BadRow as Fault } from '../../files/report.js';
import type { JobContext } from '../jobs/job-kind.js';
import { batchesOf } from '../platform/collections.js';
import { execute, json, sql } from '../platform/database/sql.js';
import { BadRow } from './import.entity.js';

/** A file with more than this is wrong as a whole, and the first ones show how. */
export const MOST_BAD_ROWS = 20_000;
const SAVED_AT_ONCE = 500;

export const storable = (text: string): string => text.replace(/[\0\p{Surrogate}]/gu, '\ufffd');

export class BadRows {
  private readonly kept: Fault[] = [];

  constructor(private readonly isErased: (id: string) => boolean) {}

  readonly add = (fault: Fault): void => {
    if (this.kept.length === MOST_BAD_ROWS) return;
    const erased = fault.cells.some((cell) => this.isErased(cell.trim()));
    this.kept.push({ ...fault, cells: erased ? [] : fault.cells.map(storable) });
  };

  get first(): Fault | undefined {
    return this.kept.at(0);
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
