import { counted } from '../../files/report.js';
import { hasAllSites } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Plain } from '../platform/plain.js';
import type { Import } from './import.entity.js';
import type { RevertPreview } from './imports.dto.js';
import { objectionToUndoing } from './other-sites.js';
import { sharedMappingOf } from './replaced.js';
import { stoppedBy } from './undo-stops.js';

export async function previewRevert(
  db: Db,
  actor: Actor,
  upload: Import,
): Promise<Plain<RevertPreview>> {
  const { id, programId, createdAt, status } = upload;
  const since = sql`program_id = ${programId} AND created_at >= ${createdAt}`;
  const [{ stopped, held, lists, models }] = await rows<
    Record<'stopped' | 'held' | 'lists' | 'models', number>
  >(
    db,
    sql`SELECT (SELECT count(*) FROM ${stoppedBy(upload)}) AS stopped,
          (SELECT count(DISTINCT person) FROM file_hold
           WHERE program_id = ${programId} AND import_id = ${id} AND NOT released) AS held,
          (SELECT count(*) FROM call_list WHERE ${since} AND status IN ('draft', 'published')) AS lists,
          (SELECT count(*) FROM model_version WHERE ${since}) AS models`,
  );
  const { stopped: stops = 0, held: holds = 0, suspended = 0 } = upload.report ?? {};
  const gaveMapping = status === 'applied' && sharedMappingOf(upload) !== undefined;
  const restoresMapping = gaveMapping && hasAllSites(actor);
  const remarks = [
    [
      Number(gaveMapping && !restoresMapping),
      'The way that columns are read will stay, since it serves every site.',
    ],
    [
      stopped,
      `${counted(stopped, 'person', 'people')} whom it stopped will stay stopped, unless you undo its stops too.`,
    ],
    [
      held,
      `${counted(held, 'person', 'people')} whom it left in doubt will stay held until that is settled.`,
    ],
    [
      stops + holds + suspended,
      'Anyone whom it took off an open list is not put back on that list.',
    ],
    [lists, `${counted(lists, 'list')} made since will not be made again.`],
    [models, `${counted(models, 'model')} trained since will not be trained again.`],
  ] as const;
  const notRestored = remarks.filter(([count]) => count > 0).map(([, remark]) => remark);
  return {
    stopped,
    restoresMapping,
    objection: await objectionToUndoing(db, actor, upload),
    notRestored,
  };
}
