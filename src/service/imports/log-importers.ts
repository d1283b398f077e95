import { InputError } from '../../engine/input-error.js';
import { readCalls, rowOfCall, UNKNOWN_ORDER } from '../../files/logs/calls.js';
import type { ServiceCall } from '../../files/logs/calls.js';
import { readListening } from '../../files/logs/listening.js';
import { END_OF_WEEK, packTime, partOfWeek } from '../../files/logs/packed-times.js';
import { StateMaker } from '../../files/logs/states.js';
import type { ListenedWeek } from '../../files/logs/weekly-states.js';
import { AttemptPacker } from '../history/attempts.js';
import { blockOf, placeOf } from '../history/blocks.js';
import { weeksListened } from '../history/imported-history.js';
import { packLayers, Weekly } from '../history/layers.js';
import { CallsSlab, ListeningSlab } from '../history/log-slabs.js';
import { labelOf } from '../programs/calendar.js';
import { noChanges } from './importer.js';
import type { ImportRun } from './importer.js';
import { ProgramRoster } from './program-roster.js';
import { laterOf } from './stage-layers.js';
import type { ReadFile } from './stage-layers.js';

function checkWeekly({ program }: ImportRun): void {
  if (program.periods !== 'integers') return;
  throw new InputError(
    "A log has dates, but the program's periods are numbered. Import a history in its place.",
  );
}

/** A call in a week is the action of that week's row or of the one before. */
function withWeeksBefore(weeks: readonly number[]): number[] {
  return [...new Set(weeks.flatMap((week) => [week - 1, week]))];
}

/** Logs that were stored without the parts of their weeks show every event in the last. */
const KNOWN_PARTS = ~partOfWeek(END_OF_WEEK);

/**
 * Files may overlap, so their events cannot be added up. That loses nothing unless each file has
 * some of a person's week that the other lacks, and neither reaches the top state.
 */
function splitsWeek(
  stored: ListeningSlab,
  place: number,
  fresh: ListenedWeek,
  top: number,
): boolean {
  const parts = stored.parts[place] & KNOWN_PARTS;
  const state = Math.max(stored.state[place], fresh.state);
  return state < top && (parts & ~fresh.parts) !== 0 && (fresh.parts & ~parts) !== 0;
}

export async function readListeningFile(run: ImportRun): Promise<ReadFile> {
  checkWeekly(run);
  const { job, program, settings } = run;
  const changes = noChanges();
  const roster = await ProgramRoster.load(run, 'for a log');
  const reading = await readListening(run.source, roster, settings);
  const maker = new StateMaker(reading, roster.people(), settings);
  const packer = new AttemptPacker();
  await reading.each((attempt) => {
    run.reportReading();
    if (roster.wasErased(attempt.person)) changes.erased++;
    else {
      maker.states.add(attempt);
      packer.add(roster.numbers[attempt.person], attempt, attempt.seconds);
    }
  });
  const strays = maker.finish();

  // The week in progress is stored too. A later log that shows it to be over makes states of it.
  const weeks = maker.span();
  const last = weeks.at(-1);
  const listenedBefore =
    last === undefined ? undefined : Math.min(reading.timeline.openWeek, last + 1);
  const bound = laterOf(program.listenedBefore, listenedBefore ?? null);
  const waiting = await weeksListened(job.db, program.id, program.listenedBefore, bound);
  const ended = weeks.filter((week) => bound !== null && week < bound);
  return {
    ...{ reading, changes, calendar: 'weeks', listenedBefore },
    periods: withWeeksBefore([...weeks, ...waiting]),
    statePeriods: [...new Set([...ended, ...waiting])],
    eventThresholds: reading.eventThresholds,
    attempts: () => packer.packed(strays),
    layersIn(span, stored) {
      const { areEvents, thresholds } = maker.states;
      const slabs = new Weekly(ListeningSlab);
      for (const position of roster.within(span)) {
        const person = roster.numbers[position];
        for (const listened of maker.weeksOf(position)) {
          const { week, state, first, parts } = listened;
          const earlier = areEvents && stored.listening.find(blockOf(person), week);
          if (earlier && splitsWeek(earlier, placeOf(person), listened, thresholds.length)) {
            throw new InputError(
              `The file has some of the events of the week of ${labelOf(program, week)}, and an earlier file has others. Export that week whole.`,
            );
          }
          slabs.at(blockOf(person), week).add(placeOf(person), state, first, parts);
        }
        const silence = maker.silenceOf(position);
        if (silence) packer.addSilence(person, silence);
      }
      return packLayers('listening', slabs);
    },
  };
}

export async function readCallsFile(run: ImportRun): Promise<ReadFile> {
  checkWeekly(run);
  const { job, program } = run;
  const changes = noChanges();
  const roster = await ProgramRoster.load(run, 'for a log');
  const reading = await readCalls(run.source, roster, run.settings);
  const callsTo = new Map<number, ServiceCall[]>();
  const weeks = new Set<number>();
  await reading.each((call) => {
    run.reportReading();
    const earlier = callsTo.get(call.person);
    if (roster.wasErased(call.person)) changes.erased++;
    else if (earlier) earlier.push(call);
    else callsTo.set(call.person, [call]);
    weeks.add(call.week);
  });

  const listened = new Set(await weeksListened(job.db, program.id));
  const unsure: number[] = [];
  const packer = new AttemptPacker();
  return {
    ...{ reading, changes, calendar: 'weeks', statePeriods: [] },
    periods: withWeeksBefore([...weeks]),
    attempts: () => packer.packed(),
    layersIn(span, stored) {
      const slabs = new Weekly(CallsSlab);
      for (const call of roster.within(span).flatMap((position) => callsTo.get(position) ?? [])) {
        const person = roster.numbers[call.person];
        const time = packTime(call, call.week, reading.calendar);
        slabs.at(blockOf(person), call.week).add(placeOf(person), time, call.reached);
        packer.add(person, call, Number(call.reached));
        const first =
          stored.listening.find(blockOf(person), call.week)?.first[placeOf(person)] ?? 0;
        const { sure } = rowOfCall(call.week, time, listened.has(call.week) ? first : undefined);
        if (!sure) unsure.push(call.row);
      }
      return packLayers('calls', slabs);
    },
    finish() {
      for (const row of unsure.sort((a, b) => a - b)) reading.warnings.add(UNKNOWN_ORDER, row);
    },
  };
}
