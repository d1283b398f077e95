import { buildCohort, cohortOrder } from '../../engine/cohort/cohort.js';
import type { Cohort } from '../../engine/cohort/cohort.js';
import { pickFeature } from '../../engine/cohort/people.js';
import type { Feature } from '../../engine/cohort/people.js';
import type { OnProgress } from '../../engine/contracts/learner.js';
import { InputError } from '../../engine/input-error.js';
import { RowCollector } from '../../files/cohort/rows.js';
import type { FeatureKind } from '../../files/settings.js';
import { numbersUsed } from '../beneficiaries/current.js';
import { BLOCK_SIZE, placeOf, spanOf, spansCovering } from '../history/blocks.js';
import type { Slabs } from '../history/slab.js';
import { stateCountOf, summariesOf, voidPeriods } from '../history/summaries.js';
import type { Db } from '../platform/database/sql.js';
import { LARGEST_INTEGER } from '../platform/http/fields.js';
import { calendarOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { readFullHistory } from './full-history.js';
import { PeopleColumns } from './load-people.js';

const MOST_READINGS = 5;

export interface CohortRequest {
  /** Only what was known before this period. */
  readonly before?: number;
  /** The features of the model that will read it, which must keep their kinds. */
  readonly featureKinds?: readonly FeatureKind[];
  readonly onProgress?: OnProgress;
}

/** The arrays have one value for each of the cohort's people. */
export interface ProgramCohort {
  readonly cohort: Cohort;
  /** Each one's number in the program. */
  readonly numbers: Int32Array;
  readonly sites: readonly (string | null)[];
  readonly trialArms: readonly (string | null)[];
  /** Kept from every model. */
  readonly auditFeatures: readonly Feature[];
  readonly notes: readonly string[];
}

interface Columns {
  readonly columns: PeopleColumns;
  readonly rows: RowCollector;
  readonly stateCount: number;
}

function collect(rows: RowCollector, slabs: Slabs, positions: Int32Array, before: number): void {
  for (const { block, period, slab } of slabs) {
    if (period >= before) continue;
    for (let place = 0; place < BLOCK_SIZE; place++) {
      const person = slab.hasRow[place] ? positions[block * BLOCK_SIZE + place] : -1;
      if (person < 0) continue;
      const { state, action, propensity, reached } = slab.at(place);
      rows.add({ row: 0, person, period, state, action, propensity, reached });
    }
  }
}

async function readColumns(
  db: Db,
  program: Program,
  { before = LARGEST_INTEGER, onProgress }: CohortRequest,
): Promise<Columns> {
  const summaries = await summariesOf(db, program.id);
  const voided = voidPeriods(summaries);
  const spans = spansCovering(await numbersUsed(db, program.id));
  const positions = new Int32Array((spans.at(-1)?.to ?? 0) * BLOCK_SIZE).fill(-1);
  const columns = new PeopleColumns();
  const rows = new RowCollector();
  for (const [i, span] of spans.entries()) {
    onProgress?.({ stage: 'loading', done: i / spans.length });
    const first = columns.numbers.length;
    await columns.read(db, program, span);
    columns.numbers.slice(first).forEach((person, j) => (positions[person] = first + j));
    collect(rows, await readFullHistory(db, program, span, { before, voided }), positions, before);
  }
  return { columns, rows, stateCount: stateCountOf(program, summaries) };
}

function assemble(
  program: Program,
  { columns, rows, stateCount }: Columns,
  { featureKinds = [] }: CohortRequest,
): ProgramCohort {
  if (columns.ids.length === 0) {
    throw new InputError('The program has no people yet. Import its beneficiaries first.');
  }
  const { features, notes } = columns.typed([...featureKinds, ...program.featureMarks]);
  const isAuditOnly = ({ name }: Feature): boolean =>
    program.featureMarks.some((mark) => mark.name === name && mark.auditOnly);
  const calendar = calendarOf(program);
  const people = columns.people(
    calendar,
    features.filter((feature) => !isAuditOnly(feature)),
  );
  const order = cohortOrder(columns.ids);
  return {
    cohort: buildCohort(people, rows.take(), { calendar, stateCount }),
    numbers: order.map((position) => columns.numbers[position]),
    sites: Array.from(order, (position) => columns.sites[position]),
    trialArms: Array.from(order, (position) => columns.trialArms[position]),
    auditFeatures: features.filter(isAuditOnly).map((feature) => pickFeature(feature, order)),
    notes,
  };
}

/**
 * The cohort that the command line would build from the same data. It is read in many short
 * statements, and so is read again if an import lands meanwhile. Call it only from a job.
 */
export async function loadCohort(
  db: Db,
  start: Program,
  request: CohortRequest = {},
): Promise<ProgramCohort> {
  let program = start;
  for (let reading = 0; reading < MOST_READINGS; reading++) {
    const columns = await readColumns(db, program, request);
    const { id, peopleRevision, historyRevision } = program;
    if (await db.existsBy(Program, { id, peopleRevision, historyRevision })) {
      return assemble(program, columns, request);
    }
    program = await db.findOneByOrFail(Program, { id });
  }
  throw new InputError('Imports kept landing while the data were read. Try when they have ended.');
}

/** A cohort of one, with no features: a person's history before a period. */
export async function loadPerson(
  db: Db,
  program: Program,
  person: number,
  before: number,
): Promise<Cohort> {
  const summaries = await summariesOf(db, program.id);
  const cutoff = { before, voided: voidPeriods(summaries) };
  const rows = new RowCollector();
  for (const { period, slab } of await readFullHistory(db, program, spanOf(person), cutoff)) {
    if (period < before) rows.add({ row: 0, person: 0, period, ...slab.at(placeOf(person)) });
  }
  const settings = { calendar: calendarOf(program), stateCount: stateCountOf(program, summaries) };
  return buildCohort({ ids: [''], features: [] }, rows.take(), settings);
}
