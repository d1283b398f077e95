import { isBlank, levelOf, tidy } from '../../files/cells/text.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { invalid } from '../platform/http/problem.js';
import { peopleOf } from './current.js';

const SAMPLE = 2000;
const MOST_VALUES = 1000;

/** The register's further columns, as its newest people have them. */
export async function columnsOf(db: Db, programId: string): Promise<string[]> {
  const found = await rows<{ name: string }>(
    db,
    sql`SELECT DISTINCT jsonb_object_keys(features) AS name
        FROM (SELECT features FROM ${peopleOf(programId)} b WHERE present
              ORDER BY person DESC LIMIT ${SAMPLE}) newest ORDER BY 1`,
  );
  return found.map(({ name }) => name).filter((name) => name !== 'site');
}

/** The different values of `site` or of a further column, as levels in order. */
export async function levelsIn(db: Db, programId: string, column: string): Promise<Set<string>> {
  const bySite = column === 'site';
  const cell = bySite ? sql`site` : sql`features->>${column}::text`;
  const found = await rows<{ value: string | null }>(
    db,
    sql`SELECT DISTINCT ${cell} AS value FROM ${peopleOf(programId)} b WHERE present
        LIMIT ${bySite ? null : 10 * MOST_VALUES}`,
  );
  const texts = found.map(({ value }) => tidy(value ?? '')).filter((text) => !isBlank(text));
  return new Set(texts.map(levelOf).sort());
}

/** Refuses a further column, named by `field`, whose `levels` cannot divide people into groups. */
export async function checkColumn(
  db: Db,
  programId: string,
  levels: ReadonlySet<string>,
  field: string,
): Promise<void> {
  if (levels.size === 0) {
    const known = (await columnsOf(db, programId)).join(', ') || 'no further ones';
    throw invalid(field, `must be a column of the register, which has ${known}`);
  }
  if (levels.size > MOST_VALUES) {
    throw invalid(field, `must be a column with at most ${MOST_VALUES} different values`);
  }
}
