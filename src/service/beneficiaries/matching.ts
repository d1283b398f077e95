import { sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { shownId } from './aliases.js';

const TYPED_PHONE = /^\+?[\d\s()-]{4,}$/;

/** Whether a person `b` matches what was typed into a search box. */
export function matching(search: string | undefined, identities: boolean): Sql {
  if (search === undefined) return sql`true`;
  const text = search.trim().normalize();
  const pattern = `%${text.replace(/[\\%_]/g, '\\$&')}%`;
  if (!identities) return sql`${shownId(identities)} ILIKE ${pattern}`;
  // A phone is typed with spaces and a trunk zero, and stored without.
  const digits = TYPED_PHONE.test(text) ? text.replace(/\D/g, '').replace(/^0+/, '') : '';
  const phone = sql`coalesce(b.phone, CASE WHEN b.alias IS NOT NULL THEN regexp_replace(b.id, '[^0-9]', '', 'g') END)`;
  const byPhone = digits ? sql`strpos(${phone}, ${digits}) > 0` : sql`false`;
  return sql`(b.id ILIKE ${pattern} OR b.alias = ${text} OR b.name ILIKE ${pattern} OR ${byPhone})`;
}
