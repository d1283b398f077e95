import type { HistoryRows } from '../../engine/cohort/history.js';
import { InputError } from '../../engine/input-error.js';
import { typeFeatures } from '../features.js';
import type { FeatureKind } from '../settings.js';
import type { NumberedRows } from './rows.js';

/** The rows with their covariates typed as features are. One that was asked for is never dropped. */
export function withCovariates(rows: NumberedRows, kinds?: readonly FeatureKind[]): HistoryRows {
  const covariates = rows.covariateTexts?.map((column) => {
    const { features, notes } = typeFeatures([column], kinds);
    if (features.length > 0) return features[0];
    throw new InputError(
      `A covariate must hold numbers or categories, as a feature does. ${notes[0]} Give a date as a count of days, and correct or leave out any other column.`,
    );
  });
  return { ...rows, covariates };
}
