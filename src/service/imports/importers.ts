import { historyImporter } from './history-importer.js';
import type { ImportKind } from './import.entity.js';
import type { Importer } from './importer.js';
import { peopleImporter } from './people-importer.js';

export const IMPORTERS: Readonly<Record<ImportKind, Importer>> = {
  beneficiaries: peopleImporter,
  history: historyImporter,
};
