import { phoneIn } from '../../files/meaning/phone-ids.js';
import type { PhoneIds } from '../../files/meaning/phone-ids.js';
import { opaqueId } from '../../files/opaque-ids.js';
import { batchesOf } from '../platform/collections.js';
import { execute, json, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import type { Beneficiary } from './beneficiary.entity.js';

const ALIASES_AT_ONCE = 1000;

export type Identified = Pick<Beneficiary, 'person' | 'alias' | 'phone'> & { readonly id: string };

/** The id of a person `b`, for someone who may see phones or who may not. */
export function shownId(identities: boolean): Sql {
  return identities ? sql`b.id` : sql`coalesce(b.alias, b.id)`;
}

/** Whether `shownId` is this. It is spelt out so that the indexes serve. */
export function hasShownId(id: string, identities: boolean): Sql {
  return identities
    ? sql`b.id = ${id}`
    : sql`(b.alias = ${id} OR b.id = ${id} AND b.alias IS NULL)`;
}

/** The number to dial, which is the id if that is a phone and no file gave another. */
export function phoneOf({
  id,
  alias,
  phone,
}: Pick<Beneficiary, 'id' | 'alias' | 'phone'>): string | null {
  return phone ?? (alias === null || id === null ? null : (phoneIn(id) ?? id));
}

export function aliasOf({ secret }: Pick<Program, 'secret'>, id: string): string {
  return opaqueId(secret, `alias ${id}`);
}

/** The versions of people whose ids have digits enough, in any script, to be phones. */
export function withNumbersAsIds(
  db: Db,
  programId: string,
  { after = -1, limit }: { after?: number; limit: number },
): Promise<Identified[]> {
  return rows(
    db,
    sql`SELECT person, id, alias, phone FROM beneficiary
        WHERE program_id = (SELECT ${programId}::uuid) AND person IN (
          SELECT person FROM beneficiary
          WHERE program_id = (SELECT ${programId}::uuid) AND person > ${after}
            AND (id ~ '([0-9][^0-9]*){7}' OR octet_length(id) > length(id))
          ORDER BY person LIMIT ${limit})
        ORDER BY person`,
  );
}

/** Gives every version of these people an alias, if their id is a phone. None is ever taken away. */
export async function giveAliases(
  tx: Db,
  program: Pick<Program, 'id' | 'secret'>,
  people: readonly Identified[],
  phoneIds: PhoneIds,
): Promise<void> {
  const aliases = people
    .filter(({ id, alias, phone }) => alias === null && phoneIds.isPhone(id, phone))
    .map(({ person, id }) => ({ person, alias: aliasOf(program, id) }));
  for (const batch of batchesOf(aliases, ALIASES_AT_ONCE)) {
    await execute(
      tx,
      sql`UPDATE beneficiary b SET alias = given.alias
          FROM jsonb_to_recordset(${json(batch)}) AS given (person int, alias text)
          WHERE b.program_id = (SELECT ${program.id}::uuid) AND b.person = given.person
            AND b.person = ANY(${batch.map(({ person }) => person)})`,
    );
  }
}
