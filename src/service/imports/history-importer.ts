import { InputError } from '../../engine/input-error.js';
import { RowCollector } from '../../files/cohort/rows.js';
import type { NumberedRows } from '../../files/cohort/rows.js';
import { readHistory } from '../../files/history.js';
import type { HistoryReading } from '../../files/history.js';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import { numbersUsed } from '../beneficiaries/current.js';
import { spansCovering } from '../history/blocks.js';
import { discardStagedSlabs, readImported, stageSlabs } from '../history/imported-history.js';
import { addToTallies, blankTallies, latestObserved } from '../history/summaries.js';
import { saveTallies, summariesOf } from '../history/summaries.js';
import type { Tally } from '../history/summaries.js';
import { unusualWeeks } from '../history/unusual-weeks.js';
import type { Db } from '../platform/database/sql.js';
import { currentWeek, labelOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { HistoryLayer } from './history-layer.js';
import type { OnConflict } from './history-layer.js';
import { stageHistoryRevert } from './history-revert.js';
import type { Changes } from './import.entity.js';
import { noChanges, READ_SHARE } from './importer.js';
import type { Importer, ImportRun, Staged } from './importer.js';
import { ProgramRoster } from './program-roster.js';

async function readRows(
  run: ImportRun,
  changes: Changes,
): Promise<{ reading: HistoryReading; rows: NumberedRows }> {
  const roster = await ProgramRoster.load(run);
  const reading = await readHistory(run.source, run.settings, roster);
  const collector = new RowCollector();
  for await (const records of reading.batches()) {
    run.reportReading();
    for (const record of records) {
      if (roster.wasErased(record.person)) changes.erased++;
      else collector.add(record);
    }
  }
  const rows = collector.take();
  rows.person.forEach((position, i) => (rows.person[i] = roster.numbers[position]));
  return { reading, rows };
}

/** Writes the rows ahead, counts what they change, and tallies their periods as they will be. */
async function stageRows(
  run: ImportRun,
  rows: NumberedRows,
  changes: Changes,
  onConflict: OnConflict,
): Promise<Tally[]> {
  const { job, program } = run;
  const spans = spansCovering(await numbersUsed(job.db, program.id));
  const layer = new HistoryLayer(rows, spans.at(-1)?.to ?? 0);
  const tallies = blankTallies(layer.periods);
  for (const [i, span] of spans.entries()) {
    job.progress({ stage: 'saving', done: READ_SHARE + ((1 - READ_SHARE) * i) / spans.length });
    const fresh = [...layer.slabs(span, onConflict)];
    const history = await readImported(job.db, program, span, { periods: layer.periods });
    for (const { block, period, slab } of fresh) {
      history.at(block, period).cover(slab, (effect) => changes[effect]++);
    }
    addToTallies(tallies, history);
    if (!run.mayLand() || fresh.length === 0) continue;
    const packed = fresh.map(({ block, period, slab }) => ({ block, period, packed: slab.pack() }));
    await job.stage((tx) => stageSlabs(tx, program, packed));
  }
  return [...tallies.values()];
}

function checkUnchanged(asRead: Program, now: Program): void {
  const same = (['weekStart', 'stateCount'] as const).every(
    (setting) => asRead.settings[setting] === now.settings[setting],
  );
  if (same && (now.periods ?? asRead.periods) === asRead.periods) return;
  throw new InputError("The program's periods or states changed meanwhile. Import the file again.");
}

async function clearIfCaughtUp(tx: Db, program: Program, now: Date): Promise<void> {
  const latest = latestObserved(await summariesOf(tx, program.id));
  if (latest === undefined || latest < currentWeek(program, now) - 1) return;
  await clearAlerts(tx, now, { programId: program.id, kind: 'stale_data' });
}

async function stage(run: ImportRun): Promise<Staged> {
  const { job, importId } = run;
  const changes = noChanges();
  const { reading, rows } = await readRows(run, changes);
  const tallies = await stageRows(run, rows, changes, (row, otherRow) => {
    const message = `It differs from row ${otherRow}, for the same person and period. Keep one.`;
    reading.reject(row, 'period', message);
  });

  const program = Object.assign(run.program, { periods: reading.calendar().kind });
  const stored = await summariesOf(job.db, program.id);
  const unusual = unusualWeeks(program, stored, tallies);
  for (const { message } of unusual) reading.warnings.add(message);
  for (const { period, voidReason } of stored) {
    if (voidReason === null || !tallies.some((tally) => tally.period === period)) continue;
    reading.warnings.add(`${labelOf(program, period)} is void until a coordinator restores it.`);
  }

  const land = async (tx: Db, locked: Program): Promise<number> => {
    checkUnchanged(program, locked);
    const { id, periods } = program;
    const historyRevision = program.historyRevision + 1;
    await tx.update(Program, { id }, { periods, historyRevision });
    await saveTallies(tx, id, tallies);
    const alerts = unusual.map(({ period, message }) => {
      const cause = labelOf(program, period);
      return { kind: 'unusual_week', cause, subjectId: importId, message } as const;
    });
    await raiseAlerts(tx, id, job.actor.now, alerts);
    await clearIfCaughtUp(tx, program, job.actor.now);
    return historyRevision;
  };
  return { summary: reading.summary(), changes, land };
}

export const historyImporter: Importer = {
  stage,
  stageRevert: stageHistoryRevert,
  sweep: (tx, program) => discardStagedSlabs(tx, program).then(() => false),
};
