import { In } from 'typeorm';
import type { Grant } from '../auth/user.entity.js';
import type { Db } from '../platform/database/sql.js';
import { invalid } from '../platform/http/problem.js';
import { Program } from '../programs/program.entity.js';

export async function checkGrant(
  db: Db,
  { role, programIds, sites }: Pick<Grant, 'role' | 'programIds' | 'sites'>,
): Promise<void> {
  if (role === 'admin' && sites.length > 0) throw invalid('sites', 'must be empty for an admin');
  if ((await db.countBy(Program, { id: In(programIds) })) < programIds.length) {
    throw invalid('programIds', 'must name programs that exist, each once');
  }
}
