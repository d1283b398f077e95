import { ActivityView, activityView } from '../activity/activity.dto.js';
import { Activity } from '../activity/activity.entity.js';
import { BeneficiaryView, beneficiaryView } from '../beneficiaries/beneficiaries.dto.js';
import type { Person } from '../beneficiaries/current.js';
import { statementsAbout } from '../beneficiaries/statements.js';
import { unpackAttempts } from '../history/attempts.js';
import { blockOf, placeOf } from '../history/blocks.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { MapField, ObjectField } from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { readTimeline } from '../timelines/read-timeline.js';
import { Timeline } from '../timelines/timeline.dto.js';
import { Identity } from './identity.js';
import { badRowsOf, filesNamedAfter } from './import-records.js';
import { rowsInKeptUploads } from './kept-uploads.js';

const list = true;

/** All that is held about one person. */
export class Dossier {
  @ObjectField(BeneficiaryView) beneficiary!: BeneficiaryView;
  @ObjectField(Timeline) timeline!: Timeline;
  @MapField(null, { list, about: 'What each import said about them.' }) imported!: object[];
  @MapField(null, { list, about: 'Rows that name them and were refused.' }) badRows!: object[];
  @MapField(null, { list, about: 'Their rows in uploads that may yet be applied.' })
  uploadedRows!: object[];
  @MapField(null, { list, about: 'Uploads that were named after them.' }) fileNames!: object[];
  @MapField(null, {
    list,
    about:
      "From logs whose times have offsets. `value` is a message's seconds, an event's amount, or 1 for a call that got through.",
  })
  attempts!: object[];
  @MapField(null, { list }) trialAssignments!: object[];
  @MapField(null, { list, about: 'On every list, replaced ones too.' }) entries!: object[];
  @MapField(null, { list, about: 'Doubts that files raised.' }) holds!: object[];
  @MapField(null, { list }) callRequests!: object[];
  @MapField(null, { list }) alerts!: object[];
  @ObjectField(ActivityView, { list }) activity!: ActivityView[];
}

async function attemptsOf(db: Db, { id }: Program, person: number): Promise<object[]> {
  const blocks = await rows<{ importId: string; packed: Buffer }>(
    db,
    sql`SELECT i.id AS import_id, packed FROM attempt_block JOIN import i USING (program_id, revision)
        WHERE program_id = ${id} AND block = ${blockOf(person)}
          AND status = 'applied' AND kind <> 'beneficiaries' ORDER BY revision`,
  );
  return blocks.flatMap(({ importId, packed }) =>
    unpackAttempts(packed)
      .attempts.filter(({ place }) => place === placeOf(person))
      .map(({ time, isInstant, value }) => {
        // A reading of the program's clock is in no zone, and so has no Z.
        return {
          importId,
          time: new Date(time).toISOString().slice(0, isInstant ? undefined : -1),
          value,
        };
      }),
  );
}

async function trialAssignmentsOf(db: Db, program: Program, person: number): Promise<object[]> {
  const assignments = await rows<{ period: number }>(
    db,
    sql`SELECT trial_id, design->>'name' AS trial, design->'arms'->arm::int->>'name' AS arm, period
        FROM trial_assignment a JOIN trial t ON t.id = trial_id
        WHERE a.program_id = ${program.id} AND person = ${person} ORDER BY t.serial`,
  );
  return assignments.map((one) => ({ ...one, period: labelOf(program, one.period) }));
}

export async function readDossier(db: Db, program: Program, who: Person): Promise<Plain<Dossier>> {
  const { programId, person, id } = who;
  const theirs = sql`WHERE program_id = ${programId} AND person = ${person} ORDER BY serial`;
  const identity = await Identity.load(db, program, who);
  const activity = await db.find(Activity, {
    where: { programId, person },
    order: { serial: 'ASC' },
  });
  return {
    beneficiary: beneficiaryView(who, true),
    timeline: await readTimeline(db, program, person, true),
    imported: await statementsAbout(db, programId, person),
    badRows: await badRowsOf(db, identity),
    uploadedRows: await rowsInKeptUploads(db, program, identity),
    fileNames: await filesNamedAfter(db, identity),
    attempts: await attemptsOf(db, program, person),
    trialAssignments: await trialAssignmentsOf(db, program, person),
    entries: await rows(
      db,
      sql`SELECT id, call_list_id, rank, action, index, propensity, reason, caller_id, withdrawn_for FROM entry ${theirs}`,
    ),
    holds: await rows(
      db,
      sql`SELECT import_id, cause, header, value, suspected, released FROM file_hold ${theirs}`,
    ),
    callRequests: await rows(
      db,
      sql`SELECT caller_id, created_by, created_at FROM call_request ${theirs}`,
    ),
    alerts: await rows(db, sql`SELECT kind, message, raised_at, closed_at FROM alert ${theirs}`),
    activity: activity.map((row) => activityView(Object.assign(row, { beneficiaryId: id }))),
  };
}
