import type { Kind } from '../../files/columns/roles.js';
import { discardStagedSlabs } from '../history/imported-history.js';
import { readHistoryFile } from './history-importer.js';
import { stageHistoryRevert } from './history-revert.js';
import type { Importer, ImportRun } from './importer.js';
import { readCallsFile, readListeningFile } from './log-importers.js';
import { peopleImporter } from './people-importer.js';
import { stageLayers } from './stage-layers.js';
import type { ReadFile } from './stage-layers.js';

/** Histories and logs all become layers of the one history, and share its revisions. */
function layering(read: (run: ImportRun) => Promise<ReadFile>): Importer {
  return {
    stage: async (run) => stageLayers(run, await read(run)),
    stageRevert: stageHistoryRevert,
    sweep: (tx, program) => discardStagedSlabs(tx, program).then(() => false),
  };
}

export const IMPORTERS: Readonly<Record<Kind, Importer>> = {
  beneficiaries: peopleImporter,
  history: layering(readHistoryFile),
  listening: layering(readListeningFile),
  calls: layering(readCallsFile),
};
