import type { Db } from '../platform/database/sql.js';
import { Program } from './program.entity.js';

/**
 * The one lock that status changes, publications and imports share. Take it before any other row
 * of the program. It returns the program as it is once the lock is held.
 */
export function lockProgram(tx: Db, id: string): Promise<Program> {
  return tx.findOneOrFail(Program, { where: { id }, lock: { mode: 'for_no_key_update' } });
}
