import { checkCovariates } from '../../files/cohort/covariates.js';
import { readHistory } from '../../files/history.js';
import { blockOf } from '../history/blocks.js';
import { packLayers } from '../history/layers.js';
import { historyMapping } from './batches.dto.js';
import { HistoryLayer } from './history-layer.js';
import { noChanges } from './importer.js';
import type { ImportRun } from './importer.js';
import { ProgramRoster } from './program-roster.js';
import type { ReadFile } from './stage-layers.js';

/** In rows. To look at the clock for each would slow the reading. */
const REPORT_EVERY = 1000;

export async function readHistoryFile(run: ImportRun): Promise<ReadFile> {
  const changes = noChanges();
  const roster = await ProgramRoster.load(run);
  const { source, settings } = run;
  const mapping = 'objects' in source ? historyMapping(source.objects) : settings.mapping;
  const reading = await readHistory(source, { ...settings, mapping }, roster);
  const rows = await reading.collect(({ row, person }) => {
    if (row % REPORT_EVERY === 0) run.reportReading();
    if (roster.wasErased(person)) changes.erased++;
    return !roster.wasErased(person);
  });
  checkCovariates(rows);
  for (let i = 0; i < rows.person.length; i++) rows.person[i] = roster.numbers[rows.person[i]];
  const layer = new HistoryLayer(rows, blockOf(roster.numbers.at(-1) ?? 0) + 1);
  const onConflict = (row: number, otherRow: number): void => {
    const message = `It differs from row ${otherRow}, for the same person and period. Keep one.`;
    reading.reject(row, 'period', message);
  };
  return {
    reading,
    changes,
    calendar: reading.calendar().kind,
    periods: layer.periods,
    statePeriods: layer.periods,
    layersIn: (span) => packLayers('history', layer.slabs(span, onConflict)),
  };
}
