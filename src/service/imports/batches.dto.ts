import { featureName } from '../../files/columns/column.js';
import type { Mapping } from '../../files/settings.js';
import {
  BooleanField,
  IntegerField,
  MapField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import { invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { PeriodField } from '../programs/calendar.js';

/** Null and blank mean what a blank cell does: nothing is said. */
const cell = { optional: true, nullable: true, min: 0 };

/** The columns that a row of history has of its own. */
const HISTORY_COLUMN = /^(?:id|period|state|action|reached|propensity(?:_\d+)?)$/;

class BeneficiaryRow {
  @TextField() id!: string;
  @TextField(cell) name?: string | null;
  @TextField(cell) phone?: string | null;
  @TextField(cell) site?: string | null;
  @TextField(cell) worker?: string | null;
  @TextField(cell) status?: string | null;
  @TextField(cell) trialArm?: string | null;
  @PeriodField(cell) enrolledOn?: string | number | null;
  @PeriodField(cell) endsOn?: string | number | null;
  @MapField(['string', 'number', 'boolean'], { optional: true })
  features?: Record<string, string | number | boolean>;
}

class HistoryRow {
  @TextField() id!: string;
  @PeriodField() period!: string | number;
  @IntegerField(cell) state?: number | null;
  @IntegerField(cell) action?: number | null;
  @NumberField({ ...cell, max: 1 }) propensity?: number | null;
  @NumberField({ ...cell, max: 1, list: true, about: 'For actions 2 and up.' })
  otherPropensities?: number[] | null;
  @BooleanField(cell) reached?: boolean | null;
  @MapField(['string', 'number', 'boolean'], {
    optional: true,
    about: "What was known before the row's action, such as days until an appointment.",
  })
  covariates?: Record<string, string | number | boolean>;
}

export class BeneficiaryBatch {
  @ObjectField(BeneficiaryRow, { list: true, about: 'Up to 1,000.' }) rows!: BeneficiaryRow[];
}

export class HistoryBatch {
  @ObjectField(HistoryRow, { list: true, about: 'Up to 1,000.' }) rows!: HistoryRow[];
}

function someOf<Row>(rows: Row[]): Row[] {
  if (rows.length === 0) throw invalid('rows', 'must hold at least one row');
  return rows;
}

/** Rows with the columns of a file, so that one reader serves both. */
export function beneficiaryColumns({ rows }: Plain<BeneficiaryBatch>): object[] {
  return someOf(rows).map(({ trialArm, enrolledOn, endsOn, features, ...plain }) => {
    return { ...features, ...plain, trial_arm: trialArm, enrolled_on: enrolledOn, ends_on: endsOn };
  });
}

export function historyColumns({ rows }: Plain<HistoryBatch>): object[] {
  return someOf(rows).map(({ otherPropensities, covariates = {}, ...row }, i) => {
    const names = Object.keys(covariates).map(featureName);
    if (names.some((name) => name === '' || HISTORY_COLUMN.test(name))) {
      throw invalid(`rows.${i}.covariates`, "must each have a name, other than a row's own fields");
    }
    const others = (otherPropensities ?? []).map(
      (chance, k) => [`propensity_${k + 2}`, chance] as const,
    );
    return { state: null, ...row, ...Object.fromEntries(others), ...covariates };
  });
}

/** For what `historyColumns` gave, in which any further column is a covariate. */
export function historyMapping(rows: readonly object[]): Mapping {
  const further = rows.flatMap(Object.keys).filter((key) => !HISTORY_COLUMN.test(key));
  return { columns: Object.fromEntries(further.map((key) => [key, 'covariate'])) };
}
