import { buildCohort, cohortOrder } from '../engine/cohort/cohort.js';
import type { Cohort } from '../engine/cohort/cohort.js';
import { ConflictingRowsError, UNKNOWN } from '../engine/cohort/history.js';
import { pickItems } from '../engine/cohort/people.js';
import type { People } from '../engine/cohort/people.js';
import { periodLabel } from '../engine/cohort/periods.js';
import type { Calendar } from '../engine/cohort/periods.js';
import { InputError } from '../engine/input-error.js';
import { readBeneficiaries } from './beneficiaries.js';
import { weeklyCalendar } from './cells/periods.js';
import { checkSheet, countIdsIn, withHolds } from './cohort/across-files.js';
import { assumeUncalled, withCalls } from './cohort/actions.js';
import { withCovariates } from './cohort/covariates.js';
import { blankOutages } from './cohort/missing-weeks.js';
import { Register } from './cohort/register.js';
import type { Details } from './cohort/register.js';
import { RowCollector } from './cohort/rows.js';
import type { NumberedRows } from './cohort/rows.js';
import type { Kind } from './columns/roles.js';
import { readHistory } from './history.js';
import type { HistoryReading } from './history.js';
import { readCalls } from './logs/calls.js';
import { readListening } from './logs/listening.js';
import type { ListeningReading } from './logs/listening.js';
import { StateMaker } from './logs/states.js';
import type { ListeningWeeks } from './logs/weeks.js';
import { checkOffsets } from './meaning/offsets.js';
import type { Reading } from './reading.js';
import { faultAt, quote } from './report.js';
import type { Summary } from './report.js';
import type { Roster } from './roster.js';
import type { ListeningSettings, Mapping, ReadSettings } from './settings.js';
import type { Source } from './source.js';
import { Table } from './table.js';
import { dayOfExport } from './timeline.js';

/** States come from a history or a listening log. A log of calls may go with either. */
export type Sources = { readonly beneficiaries: Source; readonly calls?: Source } & (
  { readonly history: Source } | { readonly listening: Source }
);

export interface CohortReadSettings
  extends Omit<ReadSettings, 'mapping' | 'onBadRow'>, ListeningSettings {
  readonly mappings?: Partial<Record<Kind, Mapping>>;
  /** Periods that look like outages, and whose states are true. */
  readonly confirmedWeeks?: readonly string[];
}

export interface CohortReading {
  readonly cohort: Cohort;
  readonly details: Details;
  readonly summaries: Summary[];
  /** The periods, in order, whose states were taken for an outage. */
  readonly missingWeeks: readonly number[];
}

interface States {
  readonly rows: NumberedRows;
  readonly people: People;
  readonly calendar: Calendar;
  readonly stateCount?: number;
  readonly reading: HistoryReading | ListeningReading;
  readonly weeks?: ListeningWeeks;
}

function settingsFor(kind: Kind, settings: CohortReadSettings): ReadSettings {
  return { ...settings, sheetIsShared: true, mapping: settings.mappings?.[kind] };
}

async function statesFromHistory(
  { history, calls }: Extract<Sources, { history: Source }>,
  register: Register,
  roster: Roster,
  settings: CohortReadSettings,
): Promise<States> {
  const reading = await readHistory(history, settingsFor('history', settings), roster);
  if (!calls && !reading.isWide) reading.require('action');
  const rows = await reading.collect();
  if (!calls && !reading.has('action')) {
    reading.notes.add('It has no actions, and no log of calls came with it, so they are unknown.');
  }
  const calendar = reading.calendar();
  const { stateCount } = settings;
  const people = register.people(calendar, dayOfExport(settings));
  return { rows, people, calendar, stateCount, reading };
}

async function statesFromListening(
  { listening, calls }: Extract<Sources, { listening: Source }>,
  register: Register,
  roster: Roster,
  settings: CohortReadSettings,
): Promise<States> {
  const calendar = weeklyCalendar(settings);
  const people = register.people(calendar, dayOfExport(settings));
  const reading = await readListening(listening, roster, settingsFor('listening', settings));
  const maker = new StateMaker(reading, people, settings);
  await reading.each((attempt) => {
    maker.states.add(attempt);
  });
  maker.finish();

  const collector = new RowCollector();
  for (let person = 0; person < people.ids.length; person++) {
    for (const { week, state } of maker.weeksOf(person)) {
      if (week >= reading.timeline.openWeek) break;
      collector.add({
        row: 0,
        person,
        period: week,
        state,
        action: UNKNOWN,
        propensity: NaN,
        reached: UNKNOWN,
      });
    }
  }
  const rows = collector.take();
  const stateCount = maker.states.thresholds.length + 1;
  if (!calls) assumeUncalled(rows, reading.warnings);
  return { rows, people, calendar, stateCount, reading, weeks: maker.states.weeks };
}

function build(
  { people, calendar, stateCount, reading }: States,
  rows: NumberedRows,
  sortKeys: readonly string[],
  settings: ReadSettings,
): Cohort {
  try {
    return buildCohort({ ...people, ids: sortKeys }, withCovariates(rows, settings.featureKinds), {
      calendar,
      stateCount,
    });
  } catch (error) {
    if (!(error instanceof ConflictingRowsError)) throw error;
    const { first, second } = error;
    const summary = reading.summary();
    const id = quote(people.ids[rows.person[second]], settings) ?? 'the same id';
    const period = `${calendar.kind === 'weeks' ? 'the week of' : 'period'} ${periodLabel(rows.period[second], calendar)}`;
    const differing = (['state', 'action', 'propensity', 'reached'] as const).find(
      (field) => !Object.is(rows[field][first], rows[field][second]),
    );
    const columns = summary.columns.filter(({ role }) => role === differing);
    throw faultAt(summary.file, {
      row: rows.row[second],
      column: columns.length === 1 ? columns[0].header : null,
      message: `It differs from row ${rows.row[first]}, which is also for ${id} and ${period}. Keep one of the two.`,
    });
  }
}

/** Reads a program's files into a cohort, and stops at the first bad row. */
export async function readCohort(
  sources: Sources,
  settings: CohortReadSettings = {},
): Promise<CohortReading> {
  const [source, kind] =
    'history' in sources
      ? [sources.history, 'history' as const]
      : [sources.listening, 'listening' as const];
  const reading = await readBeneficiaries(sources.beneficiaries, {
    ...settingsFor('beneficiaries', settings),
    countKnown: async (ids) =>
      countIdsIn(await Table.open(source, kind, settingsFor(kind, settings)), ids),
  });
  const register = await Register.read(reading, settings.country);
  const roster = register.roster();
  const states =
    'history' in sources
      ? await statesFromHistory(sources, register, roster, settings)
      : await statesFromListening(sources, register, roster, settings);
  const readings: Reading<unknown>[] = [reading, states.reading];
  const { calendar } = states;
  if (calendar.kind === 'weeks') reading.checkCalendars(states.reading.timeline.latestDay());

  let { rows } = states;
  if (sources.calls) {
    if (calendar.kind !== 'weeks') {
      throw new InputError(
        `${sources.calls.name} has dates, but the periods of ${states.reading.name} are numbered. Write those as dates or ISO weeks.`,
      );
    }
    const calls = await readCalls(sources.calls, roster, settingsFor('calls', settings));
    rows = await withCalls(rows, calls, states.weeks);
    checkOffsets(
      calls.name,
      [...(states.weeks ? states.reading.offsets() : []), ...calls.offsets()],
      settings,
    );
    readings.push(calls);
  }
  checkSheet(readings, settings);
  const people = withHolds(states.people, readings);
  const sortKeys = register.sortKeys();
  const order = cohortOrder(sortKeys);
  const cohort = {
    ...build({ ...states, people }, rows, sortKeys, settings),
    ids: pickItems(people.ids, order),
  };
  const { confirmedWeeks = [] } = settings;
  const missingWeeks = blankOutages(cohort, confirmedWeeks, states.reading.warnings, states.weeks);
  const summaries = readings.map((one) => one.summary());
  return { cohort, details: register.details(order), summaries, missingWeeks };
}
