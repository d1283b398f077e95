import { randomUUID } from 'node:crypto';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { until } from '../../service/support/client.js';
import type { Installation } from './installation.js';

/** A moment in the service's work: the insertion of a row that meets a condition. */
export interface Moment {
  readonly table: string;
  readonly when: string;
}

/** The activity log is written last, so a change is then complete and not yet committed. */
export const aboutToCommit = (action: string): Moment => ({
  table: 'activity',
  when: `NEW.action = '${action}'`,
});

/** Earlier people of the same file have been committed by then. */
export const MID_IMPORT: Moment = { table: 'beneficiary', when: `NEW.id = 'B1200'` };

/** Has the database run a statement at a moment, for as long as a file is there. */
async function trap(t: Installation, { table, when }: Moment, statement: (name: string) => string) {
  const name = `trap_${randomUUID().slice(0, 8)}`;
  const path = join(await t.databaseFolder(), name);
  writeFileSync(path, '');
  await t.query(`
    CREATE FUNCTION ${name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      WHILE (pg_stat_file('${name}', true)).size IS NOT NULL LOOP ${statement(name)} END LOOP;
      RETURN NULL;
    END $$;
    CREATE TRIGGER ${name} AFTER INSERT ON ${table} FOR EACH ROW WHEN (${when}) EXECUTE FUNCTION ${name}()`);
  const release = () => rmSync(path, { force: true });
  onTestFinished(release);
  return { path, release };
}

/** Holds the work at a moment, so that a fault strikes just there on a machine of any speed. */
export async function holdAt(t: Installation, moment: Moment) {
  const { path, release } = await trap(
    t,
    moment,
    (
      name,
    ) => `EXECUTE format('COPY (SELECT) TO %L', current_setting('data_directory') || '/${name}.reached');
               PERFORM pg_sleep(0.05);`,
  );
  return { reached: () => until(() => existsSync(`${path}.reached`)), release };
}

/** `condition` is PostgreSQL's name for an error. */
export function failAt(t: Installation, moment: Moment, condition: string) {
  return trap(t, moment, () => `RAISE ${condition};`);
}
