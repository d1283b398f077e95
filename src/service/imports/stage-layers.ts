import { NUMBER_AMONG_WEEKS } from '../../files/beneficiaries.js';
import { InputError } from '../../engine/input-error.js';
import type { Calendar } from '../../engine/cohort/periods.js';
import type { Reading } from '../../files/reading.js';
import { hasAllSites } from '../access/principal.js';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import { numbersUsed, peopleOf } from '../beneficiaries/current.js';
import { BLOCK_SIZE, spansCovering } from '../history/blocks.js';
import type { Span } from '../history/blocks.js';
import { AttemptBlock } from '../history/history.entity.js';
import { readLayers, writeLayers } from '../history/imported-history.js';
import { FoldedLayers } from '../history/layers.js';
import type { Layer } from '../history/layers.js';
import { alertToOutages, outageMessage } from '../history/outage-alerts.js';
import { sameCells } from '../history/slab.js';
import type { Slabs } from '../history/slab.js';
import {
  addToTallies,
  blankTallies,
  latestObserved,
  saveTallies,
  stateCountOf,
  summariesOf,
} from '../history/summaries.js';
import type { Tally } from '../history/summaries.js';
import { unusualWeeks } from '../history/unusual-weeks.js';
import { readingAhead } from '../platform/collections.js';
import { exists, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { chosenZoneOf, currentWeek, labelOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { Import } from './import.entity.js';
import type { Changes } from './import.entity.js';
import { READ_SHARE } from './importer.js';
import type { ImportRun, Staged } from './importer.js';
import { listenedWithout, periodsUsed } from './retally.js';
import { supersededBy, takeBack } from './superseded.js';

/** Each transaction waits for the disk, so a week's layers are gathered into a few. */
const LAYERS_AT_ONCE = 64;

/** A history or a log that has been read, and is ready to be laid over a program's history. */
export interface ReadFile {
  readonly reading: Reading<unknown>;
  readonly changes: Changes;
  readonly calendar: Calendar['kind'];
  /** The periods whose rows it may change. */
  readonly periods: readonly number[];
  /** Those of them whose states it may change. */
  readonly statePeriods: readonly number[];
  /** For a listening log, the first week that it does not show to be over. */
  readonly listenedBefore?: number;
  readonly eventThresholds?: readonly number[];
  /** For a log, each block's attempts as they were given. Called after the last span. */
  attempts?(): Iterable<Pick<AttemptBlock, 'block' | 'packed'>>;
  /** Called once for each span, in order. */
  layersIn(span: Span, stored: FoldedLayers): Layer[];
  /** Called after the last span. */
  finish?(): void;
}

function countChanges(file: ReadFile, before: Slabs, after: Slabs, alone: Slabs): void {
  // A row that a late log moves a call away from is in `before` alone.
  for (const { block, period } of before) after.at(block, period);
  for (const { block, period, slab } of after) {
    if (!file.periods.includes(period)) continue;
    const [old, given] = [before.at(block, period), alone.at(block, period)];
    for (let place = 0; place < BLOCK_SIZE; place++) {
      if (!old.hasRow[place]) file.changes.added += slab.hasRow[place];
      else if (!sameCells(old.at(place), slab.at(place))) file.changes.changed++;
      else file.changes.unchanged += given.hasRow[place];
    }
  }
}

/** Writes the layers ahead, counts what they change, and tallies their periods as they will be. */
async function writeAhead(
  run: ImportRun,
  file: ReadFile,
  next: Program,
  dropped: readonly number[],
): Promise<Tally[]> {
  const { job, program } = run;
  const spans = spansCovering(await numbersUsed(job.db, program.id));
  const tallies = blankTallies(file.statePeriods);
  const readings = readingAhead(spans, async (span) => ({
    span,
    stored: await readLayers(job.db, program, span, { periods: file.periods }),
  }));
  const unwritten: Layer[] = [];
  let read = 0;
  for await (const { span, stored } of readings) {
    job.progress({
      stage: 'saving',
      done: READ_SHARE + ((1 - READ_SHARE) * read++) / spans.length,
    });
    const before = new FoldedLayers(stored, program.listenedBefore);
    const fresh = file.layersIn(span, before);
    const kept = stored.filter(({ revision }) => !dropped.includes(revision));
    const after = new FoldedLayers([...kept, ...fresh], next.listenedBefore);
    countChanges(file, before.rows, after.rows, new FoldedLayers(fresh, next.listenedBefore).rows);
    addToTallies(tallies, after);
    if (run.mayLand()) unwritten.push(...fresh);
    if (unwritten.length >= (read < spans.length ? LAYERS_AT_ONCE : 1)) {
      await job.stage((tx) => writeLayers(tx, program, unwritten.splice(0)));
    }
  }
  file.finish?.();
  return [...tallies.values()];
}

async function keepAttempts({ job, program }: ImportRun, file: ReadFile): Promise<void> {
  const key = { programId: program.id, revision: program.historyRevision + 1 };
  for (const block of file.attempts?.() ?? []) {
    await job.stage((tx) => tx.insert(AttemptBlock, { ...key, ...block }));
  }
}

/** The first dated file makes a program weekly, and a number then says nothing of when someone ends. */
async function checkRegister({ job, program }: ImportRun, { calendar }: ReadFile): Promise<void> {
  if (program.periods !== null || calendar !== 'weeks') return;
  const numbered = sql`SELECT FROM ${peopleOf(program.id)} b
    WHERE present AND (ends_on NOT LIKE '____-__-__' OR enrolled_on NOT LIKE '____-__-__')`;
  if (!(await exists(job.db, numbered))) return;
  throw new InputError(
    `Someone's enrolled_on or ends_on ${NUMBER_AMONG_WEEKS} Undo the register's import, and import it again first.`,
  );
}

/** A higher top state would lower the reward of every other site's best listeners. */
async function checkStateCount({ job, program }: ImportRun, tallies: Tally[]): Promise<void> {
  if (hasAllSites(job.actor)) return;
  const earlier = (await summariesOf(job.db, program.id)).filter(({ observed }) => observed > 0);
  const count = stateCountOf(program, earlier);
  if (earlier.length === 0 || stateCountOf(program, tallies) <= count) return;
  throw new InputError(
    `The file has states above ${count - 1}, which would change the program's states for every site. Check them, or ask an admin to set the number of states.`,
  );
}

/** To take earlier imports back may change any period, so all are counted again. */
async function overAllPeriods({ job, program }: ImportRun, file: ReadFile): Promise<ReadFile> {
  const used = await periodsUsed(job.db, program.id);
  const periods = [...new Set([...used, ...file.periods])];
  return { ...file, periods, statePeriods: [...new Set([...used, ...file.statePeriods])] };
}

function checkUnchanged(asRead: Program, now: Program): void {
  const same = (['weekStart', 'stateCount', 'thresholds'] as const).every(
    (setting) => String(asRead.settings[setting]) === String(now.settings[setting]),
  );
  const sameZone = chosenZoneOf(asRead) === chosenZoneOf(now);
  if (same && sameZone && (now.periods ?? asRead.periods) === asRead.periods) return;
  throw new InputError(
    "The program's periods, states or time zone changed meanwhile. Import the file again.",
  );
}

async function clearIfCaughtUp(tx: Db, program: Program, now: Date): Promise<void> {
  const latest = latestObserved(await summariesOf(tx, program.id));
  if (latest === undefined || latest < currentWeek(program, now) - 1) return;
  await clearAlerts(tx, now, { programId: program.id, kind: 'stale_data' });
}

export function laterOf(a: number | null, b: number | null): number | null {
  return a === null || b === null ? (a ?? b) : Math.max(a, b);
}

export async function stageLayers(run: ImportRun, read: ReadFile): Promise<Staged> {
  const { job, importId } = run;
  const { reading, changes, calendar: periods, eventThresholds } = read;
  await checkRegister(run, read);
  const timeZone = chosenZoneOf(run.program) ?? null;
  const placement = { timeZone, offsets: reading.offsets(), eventThresholds };
  const superseded = await supersededBy(run, placement);
  const dropped = superseded.map(({ revision }) => revision);
  const supersedes = dropped.length > 0;
  if (supersedes) reading.notes.add('It places its times afresh, and undoes its earlier import.');
  const file = supersedes ? await overAllPeriods(run, read) : read;
  const listenedBefore = laterOf(
    await listenedWithout(job.db, run.program.id, dropped),
    file.listenedBefore ?? null,
  );
  const program = Object.assign(new Program(), run.program, { periods, listenedBefore });
  const tallies = await writeAhead(run, file, program, dropped);
  await checkStateCount(run, tallies);
  if (placement.offsets.length > 0 && run.mayLand()) await keepAttempts(run, file);

  const summaries = await summariesOf(job.db, program.id, tallies);
  const unusual = unusualWeeks(program, summaries, read.statePeriods);
  for (const { message } of unusual) reading.warnings.add(message);
  for (const summary of summaries) {
    if (summary.voidReason === null || !read.statePeriods.includes(summary.period)) continue;
    const byHand = `${labelOf(program, summary.period)} is void until a coordinator restores it.`;
    reading.warnings.add(outageMessage(program, summary) ?? byHand);
  }

  const land = async (tx: Db, locked: Program): Promise<number> => {
    checkUnchanged(program, locked);
    const { id } = program;
    const historyRevision = program.historyRevision + 1;
    await tx.update(Program, { id }, { periods, historyRevision, listenedBefore });
    await tx.update(
      Import,
      { id: importId },
      { listenedBefore: file.listenedBefore ?? null, placement },
    );
    await takeBack(tx, run, superseded);
    await saveTallies(tx, id, tallies);
    const alerts = unusual.map(({ period, message }) => {
      const cause = labelOf(program, period);
      return { kind: 'unusual_week', cause, subjectId: importId, message } as const;
    });
    await raiseAlerts(tx, id, job.actor.now, alerts);
    const landed = Object.assign(new Program(), program, { historyRevision });
    await alertToOutages(tx, landed, job.actor.now, importId);
    await clearIfCaughtUp(tx, program, job.actor.now);
    return historyRevision;
  };
  return { reading, changes, supersedes, land };
}
