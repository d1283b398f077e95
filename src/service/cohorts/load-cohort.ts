import { buildCohort, cohortOf, cohortOrder } from '../../engine/cohort/cohort.js';
import type { Cohort } from '../../engine/cohort/cohort.js';
import { pickItems } from '../../engine/cohort/people.js';
import type { Feature } from '../../engine/cohort/people.js';
import type { OnProgress } from '../../engine/contracts/learner.js';
import { InputError } from '../../engine/input-error.js';
import { declaredAmong, typeUndeclared } from '../../files/cohort/covariates.js';
import { groupsOf } from '../../files/cohort/register.js';
import { RowCollector } from '../../files/cohort/rows.js';
import { featureName } from '../../files/columns/column.js';
import { typeFeatures } from '../../files/features.js';
import type { FeatureKind } from '../../files/settings.js';
import { numbersUsed } from '../beneficiaries/current.js';
import { blockOf, placeOf, spanOf, spansCovering } from '../history/blocks.js';
import type { PlacedSlab } from '../history/slab.js';
import { stateCountOf, summariesOf, voidPeriods } from '../history/summaries.js';
import { groupBy, readingAhead } from '../platform/collections.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { LARGEST_INTEGER } from '../platform/http/fields.js';
import { calendarOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { readFeatureChanges } from './feature-changes.js';
import type { FeatureChanges } from './feature-changes.js';
import { readFullHistory } from './full-history.js';
import { historyOf } from './history-of.js';
import { PeopleColumns, readPeople } from './load-people.js';
import { withPastFeatures } from './past-features.js';

const MOST_READINGS = 5;

export interface CohortRequest {
  /** Only what was known before this period. */
  readonly before?: number;
  /** For whatever lists people: among numbered periods, an end that is a date goes by this day. */
  readonly now?: Date;
  /** The features of the model that will read it, which must keep their kinds. */
  readonly featureKinds?: readonly FeatureKind[];
  /** For whatever learns from the history or judges it. A list wants today's values instead. */
  readonly pastFeatures?: boolean;
  /** For a model that will go on to read today's values, to which a recoded column's past is no guide. */
  readonly withoutRecoded?: boolean;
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
  readonly slabs: readonly PlacedSlab[];
  readonly stateCount: number;
  readonly changes: FeatureChanges;
  /** The history's columns that the program's mapping says are not to be allowed for. */
  readonly answered: readonly string[];
}

async function answeredColumns(db: Db, { id }: Program): Promise<string[]> {
  const found = await rows<{ header: string }>(
    db,
    sql`SELECT one->>'header' AS header FROM saved_mapping, jsonb_array_elements(mapping->'columns') one
        WHERE program_id = ${id} AND kind = 'history' AND one->>'role' <> 'covariate'`,
  );
  return found.map(({ header }) => featureName(header));
}

async function readColumns(
  db: Db,
  program: Program,
  { before = LARGEST_INTEGER, now, pastFeatures, onProgress }: CohortRequest,
): Promise<Columns> {
  const summaries = await summariesOf(db, program.id);
  const cutoff = { before, voided: voidPeriods(summaries) };
  const spans = spansCovering(await numbersUsed(db, program.id));
  const readings = readingAhead(spans, async (span) => ({
    people: await readPeople(db, program, span, now),
    history: await readFullHistory(db, program, span, cutoff),
  }));
  const columns = new PeopleColumns();
  const slabs: PlacedSlab[] = [];
  let read = 0;
  for await (const { people, history } of readings) {
    onProgress?.({ stage: 'loading', done: read++ / spans.length });
    if (people) columns.add(people);
    for (const placed of history) if (placed.period < before) slabs.push(placed);
  }
  const changes: FeatureChanges = pastFeatures ? await readFeatureChanges(db, program) : new Map();
  const answered = pastFeatures ? await answeredColumns(db, program) : [];
  return { columns, slabs, stateCount: stateCountOf(program, summaries), changes, answered };
}

function assemble(
  program: Program,
  { columns, slabs, stateCount, changes, answered }: Columns,
  { featureKinds = [], pastFeatures, withoutRecoded }: CohortRequest,
): ProgramCohort {
  if (columns.ids.length === 0) {
    throw new InputError('The program has no people yet. Import its beneficiaries first.');
  }
  const order = cohortOrder(columns.ids);
  const numbers = order.map((position) => columns.numbers[position]);
  const { features, notes } = columns.typed(order, [...featureKinds, ...program.featureMarks]);
  const isAuditOnly = ({ name }: Feature): boolean =>
    program.featureMarks.some((mark) => mark.name === name && mark.auditOnly);
  const calendar = calendarOf(program);
  const labelsIn = (column: PeopleColumns['workers']): string[] =>
    column.pick(order, (text) => text ?? '');
  const people = {
    ids: pickItems(columns.ids, order),
    features: features.filter((feature) => !isAuditOnly(feature)),
    status: columns.statuses.texts(order),
    ...columns.dates(order, calendar),
    ...(pastFeatures && groupsOf(labelsIn(columns.trialArms), labelsIn(columns.workers))),
  };
  const { history, covariateTexts } = historyOf(slabs, numbers);
  const { features: covariates, notes: covariateNotes } = typeFeatures(
    declaredAmong(covariateTexts),
    featureKinds,
  );
  const undeclared = typeUndeclared(pastFeatures ? covariateTexts : []).filter(
    ({ name }) => !answered.includes(name),
  );
  const today = cohortOf(
    people,
    {
      ...history,
      ...(covariates.length > 0 && { covariates }),
      ...(undeclared.length > 0 && { undeclared }),
    },
    { calendar, stateCount },
  );
  const textOf = (name: string, person: number): string => columns.textOf(name, order[person]);
  const past = withPastFeatures(today, { numbers, changes, textOf }, featureKinds, withoutRecoded);
  return {
    cohort: past.cohort,
    numbers,
    sites: columns.sites.texts(order),
    trialArms: columns.trialArms.texts(order),
    auditFeatures: features.filter(isAuditOnly),
    notes: [...notes, ...covariateNotes, ...past.notes],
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

/** A cohort with no ids or features: these people's histories before a period, in the order given. */
export async function loadHistories(
  db: Db,
  program: Program,
  people: readonly number[],
  before: number,
): Promise<Cohort> {
  const summaries = await summariesOf(db, program.id);
  const cutoff = { before, voided: voidPeriods(summaries) };
  const collector = new RowCollector();
  for (const positions of groupBy(people.keys(), (i) => blockOf(people[i])).values()) {
    const span = spanOf(people[positions[0]]);
    for (const { period, slab } of await readFullHistory(db, program, span, cutoff)) {
      for (const person of period < before ? positions : []) {
        const place = placeOf(people[person]);
        const cells = { ...slab.at(place), covariates: undefined };
        if (slab.hasRow[place]) collector.add({ row: 0, person, period, ...cells });
      }
    }
  }
  // A cohort is in the order of its ids.
  const ids = people.map((_, i) => String(i).padStart(String(people.length).length, '0'));
  const settings = { calendar: calendarOf(program), stateCount: stateCountOf(program, summaries) };
  return buildCohort({ ids, features: [] }, collector.take(), settings);
}
