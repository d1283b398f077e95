import type { People } from '../../engine/cohort/people.js';
import { InputError } from '../../engine/input-error.js';
import { withAsciiDigits } from '../cells/text.js';
import type { Reading } from '../reading.js';
import { settingName } from '../settings.js';
import type { ReadSettings } from '../settings.js';
import type { Table } from '../table.js';

const ROWS_FOR_IDS = 500_000;

/** How many of some ids a file of states uses. */
export async function countIdsIn(table: Table, ids: readonly string[]): Promise<number> {
  const [column, unseen] = [table.column('id'), new Set(ids)];
  if (column)
    await table.survey((cells) => unseen.delete(column.textIn(cells).trim()), ROWS_FOR_IDS);
  return new Set(ids).size - unseen.size;
}

/** Whoever any of the files leaves in doubt is not active. */
export function withHolds(people: People, readings: readonly Reading<unknown>[]): People {
  const held = new Set(
    readings.flatMap(({ holds }) => holds.list().map(({ id }) => withAsciiDigits(id))),
  );
  if (held.size === 0) return people;
  const status = people.ids.map((id, person) => {
    const given = people.status?.[person] ?? 'active';
    return given === 'active' && held.has(withAsciiDigits(id)) ? 'held' : given;
  });
  return { ...people, status };
}

/** One flag serves all the files, and so is refused only if none of them has that sheet. */
export function checkSheet(readings: readonly Reading<unknown>[], settings: ReadSettings): void {
  const { sheet } = settings;
  if (sheet === undefined || readings.some((reading) => reading.isOnSheet(sheet))) return;
  throw new InputError(
    `None of the files has a sheet ${JSON.stringify(sheet)}. Mend ${settingName('sheet', settings)}, or leave it out.`,
  );
}
