import { InputError } from '../../engine/input-error.js';
import type { Calendar } from '../../engine/cohort/periods.js';
import type { Reading } from '../../files/reading.js';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import { numbersUsed } from '../beneficiaries/current.js';
import { BLOCK_SIZE, spansCovering } from '../history/blocks.js';
import type { Span } from '../history/blocks.js';
import { readLayers, writeLayers } from '../history/imported-history.js';
import { FoldedLayers } from '../history/layers.js';
import type { Layer } from '../history/layers.js';
import { sameCells } from '../history/slab.js';
import type { Slabs } from '../history/slab.js';
import {
  addToTallies,
  blankTallies,
  latestObserved,
  saveTallies,
  summariesOf,
} from '../history/summaries.js';
import type { Tally } from '../history/summaries.js';
import { unusualWeeks } from '../history/unusual-weeks.js';
import { readingAhead } from '../platform/collections.js';
import type { Db } from '../platform/database/sql.js';
import { currentWeek, labelOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { Import } from './import.entity.js';
import type { Changes } from './import.entity.js';
import { READ_SHARE } from './importer.js';
import type { ImportRun, Staged } from './importer.js';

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
async function writeAhead(run: ImportRun, file: ReadFile, next: Program): Promise<Tally[]> {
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
    const after = new FoldedLayers([...stored, ...fresh], next.listenedBefore).rows;
    countChanges(file, before.rows, after, new FoldedLayers(fresh, next.listenedBefore).rows);
    addToTallies(tallies, after);
    if (run.mayLand()) unwritten.push(...fresh);
    if (unwritten.length >= (read < spans.length ? LAYERS_AT_ONCE : 1)) {
      await job.stage((tx) => writeLayers(tx, program, unwritten.splice(0)));
    }
  }
  file.finish?.();
  return [...tallies.values()];
}

function checkUnchanged(asRead: Program, now: Program): void {
  const same = (['weekStart', 'stateCount', 'thresholds'] as const).every(
    (setting) => String(asRead.settings[setting]) === String(now.settings[setting]),
  );
  if (same && (now.periods ?? asRead.periods) === asRead.periods) return;
  throw new InputError("The program's periods or states changed meanwhile. Import the file again.");
}

async function clearIfCaughtUp(tx: Db, program: Program, now: Date): Promise<void> {
  const latest = latestObserved(await summariesOf(tx, program.id));
  if (latest === undefined || latest < currentWeek(program, now) - 1) return;
  await clearAlerts(tx, now, { programId: program.id, kind: 'stale_data' });
}

export function laterOf(a: number | null, b: number | null): number | null {
  return a === null || b === null ? (a ?? b) : Math.max(a, b);
}

export async function stageLayers(run: ImportRun, file: ReadFile): Promise<Staged> {
  const { job, importId } = run;
  const { reading, changes, calendar: periods } = file;
  const listenedBefore = laterOf(run.program.listenedBefore, file.listenedBefore ?? null);
  const program = Object.assign(new Program(), run.program, { periods, listenedBefore });
  const tallies = await writeAhead(run, file, program);

  const stored = await summariesOf(job.db, program.id);
  const unusual = unusualWeeks(program, stored, tallies);
  for (const { message } of unusual) reading.warnings.add(message);
  for (const { period, voidReason } of stored) {
    if (voidReason === null || !file.statePeriods.includes(period)) continue;
    reading.warnings.add(`${labelOf(program, period)} is void until a coordinator restores it.`);
  }

  const land = async (tx: Db, locked: Program): Promise<number> => {
    checkUnchanged(program, locked);
    const { id } = program;
    const historyRevision = program.historyRevision + 1;
    await tx.update(Program, { id }, { periods, historyRevision, listenedBefore });
    await tx.update(Import, { id: importId }, { listenedBefore: file.listenedBefore ?? null });
    await saveTallies(tx, id, tallies);
    const alerts = unusual.map(({ period, message }) => {
      const cause = labelOf(program, period);
      return { kind: 'unusual_week', cause, subjectId: importId, message } as const;
    });
    await raiseAlerts(tx, id, job.actor.now, alerts);
    await clearIfCaughtUp(tx, program, job.actor.now);
    return historyRevision;
  };
  return { reading, changes, land };
}
