import { ActivityView, activityView } from '../activity/activity.dto.js';
import { Activity } from '../activity/activity.entity.js';
import { BeneficiaryView, beneficiaryView } from '../beneficiaries/beneficiaries.dto.js';
import type { Person } from '../beneficiaries/current.js';
import { statementsAbout } from '../imports/statements.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { MapField, ObjectField } from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import type { Program } from '../programs/program.entity.js';
import { readTimeline } from '../timelines/read-timeline.js';
import { Timeline } from '../timelines/timeline.dto.js';

const list = true;

/** All that is held about one person. */
export class Dossier {
  @ObjectField(BeneficiaryView) beneficiary!: BeneficiaryView;
  @ObjectField(Timeline) timeline!: Timeline;
  @MapField(null, { list, about: 'What each import said about them.' }) imported!: object[];
  @MapField(null, { list, about: 'Rows that name them and were refused.' }) badRows!: object[];
  @MapField(null, { list, about: 'On every list, replaced ones too.' }) entries!: object[];
  @MapField(null, { list, about: 'Doubts that files raised.' }) holds!: object[];
  @MapField(null, { list }) callRequests!: object[];
  @MapField(null, { list }) alerts!: object[];
  @ObjectField(ActivityView, { list }) activity!: ActivityView[];
}

export async function readDossier(db: Db, program: Program, who: Person): Promise<Plain<Dossier>> {
  const { programId, person, id } = who;
  const theirs = sql`WHERE program_id = ${programId} AND person = ${person} ORDER BY serial`;
  const activity = await db.find(Activity, {
    where: { programId, person },
    order: { serial: 'ASC' },
  });
  return {
    beneficiary: beneficiaryView(who, true),
    timeline: await readTimeline(db, program, person, true),
    imported: await statementsAbout(db, programId, person),
    badRows: await rows(
      db,
      sql`SELECT import_id, "row", message, cells FROM bad_row JOIN import i ON i.id = import_id
          WHERE program_id = ${programId} AND ${id} = ANY(cells) ORDER BY bad_row.serial`,
    ),
    entries: await rows(
      db,
      sql`SELECT id, call_list_id, rank, reason, caller_id, withdrawn_for FROM entry ${theirs}`,
    ),
    holds: await rows(db, sql`SELECT header, value, suspected, released FROM file_hold ${theirs}`),
    callRequests: await rows(db, sql`SELECT created_by, created_at FROM call_request ${theirs}`),
    alerts: await rows(db, sql`SELECT kind, message, raised_at, closed_at FROM alert ${theirs}`),
    activity: activity.map((row) => activityView(Object.assign(row, { beneficiaryId: id }))),
  };
}
