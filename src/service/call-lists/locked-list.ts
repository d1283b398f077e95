import { CallList } from '../listings/call-list.entity.js';
import type { Database } from '../platform/database/database.js';
import type { Db } from '../platform/database/sql.js';
import { conflict, notFound } from '../platform/http/problem.js';
import { lockProgram } from '../programs/lock.js';
import type { Program } from '../programs/program.entity.js';

/** Works on a list as it is once the program's lock is held. */
export function withLockedList<T>(
  database: Database,
  { id, programId }: Pick<CallList, 'id' | 'programId'>,
  work: (tx: Db, program: Program, list: CallList) => Promise<T>,
): Promise<T> {
  return database.transaction(async (tx) => {
    const program = await lockProgram(tx, programId);
    const list = await tx.findOneBy(CallList, { id });
    if (!list) throw notFound('call list');
    return work(tx, program, list);
  });
}

export function checkIsLive({ status }: CallList): void {
  if (status === 'draft' || status === 'published') return;
  throw conflict('list_closed', `The list has been ${status}.`);
}
