import { mergeMemories } from '../../files/meaning/memory.js';
import type { Earlier } from '../../files/settings.js';
import { coversSitesOf } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { summariesOf } from '../history/summaries.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { chosenZoneOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { releasedHolds } from '../statuses/raise-holds.js';
import type { Import } from './import.entity.js';
import type { ImportRun } from './importer.js';
import { mappingFor } from './mappings.js';

async function earlierFor(db: Db, actor: Actor, { programId, kind }: Import): Promise<Earlier> {
  const imports = await rows<Pick<Import, 'memory' | 'sites'>>(
    db,
    sql`SELECT memory, sites FROM import WHERE program_id = ${programId} AND kind = ${kind} AND status = 'applied'
        GROUP BY memory, sites ORDER BY max(serial)`,
  );
  // One site's way of writing dates or stops says nothing of another's.
  const bearing = imports.filter((earlier) => coversSitesOf(earlier, actor));
  const periods = (await summariesOf(db, programId)).filter(({ observed }) => observed > 0);
  const logs = await rows<{ offsets: number[] }>(
    db,
    sql`SELECT DISTINCT placement->'offsets' AS offsets FROM import
        WHERE program_id = ${programId} AND kind IN ('listening', 'calls') AND status = 'applied'
          AND placement IS NOT NULL`,
  );
  return {
    offsets: logs.flatMap(({ offsets }) => offsets),
    columns: mergeMemories(bearing.map(({ memory }) => memory)),
    observed: new Map(periods.map(({ period, observed }) => [period, observed])),
    topState: periods.reduce((top, { topState }) => Math.max(top, topState), 1),
  };
}

/** How an upload is to be read: by its own settings, the program's, and what earlier files showed. */
export async function readSettings(
  db: Db,
  actor: Actor,
  program: Program,
  upload: Import,
): Promise<ImportRun['settings']> {
  const { weekStart, stateCount, country, thresholds, silentWeeks } = program.settings;
  const { mapping, optionalHeaders } = await mappingFor(db, upload);
  return {
    ...upload.settings,
    ...{ timeZone: chosenZoneOf(program), weekStart, thresholds, silentWeeks },
    ...{ mapping, optionalHeaders, sheet: mapping?.sheet ?? upload.settings.sheet },
    sheetIsShared: (upload.settings.sheet ?? upload.settings.mapping?.sheet) === undefined,
    earlier: await earlierFor(db, actor, upload),
    isReleased: await releasedHolds(db, program.id, upload.kind),
    periods: program.periods ?? upload.settings.periods,
    stateCount: stateCount ?? undefined,
    country: country ?? undefined,
    idSecret: program.secret,
    // A week that was in progress at the upload is no more complete when a preview is applied.
    now: upload.createdAt.getTime(),
  };
}
