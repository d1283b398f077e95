import { mapColumns } from '../../engine/cohort/history.js';
import type { HistoryRows } from '../../engine/cohort/history.js';
import { InputError } from '../../engine/input-error.js';
import type { FeatureText } from '../features.js';
import { TextColumn } from '../features/text-column.js';
import { formatCount, LIMITS } from '../limits.js';

/** Blanks are UNKNOWN, or NaN for the propensity. */
export interface HistoryRecord {
  readonly row: number;
  readonly id: string;
  /** The id's position in the reading's `ids`. */
  readonly person: number;
  readonly period: number;
  readonly state: number;
  readonly action: number;
  readonly propensity: number;
  /** For actions 2 and up, if the file has any. */
  readonly otherPropensities?: readonly number[];
  readonly reached: number;
  /** In the order of the reading's `covariates`; '' where blank. Numbers have a decimal point. */
  readonly covariates?: readonly string[];
}

/** Rows of history, each with the number of the file's row that it came from. */
export interface NumberedRows extends HistoryRows {
  readonly row: Int32Array;
  /** The covariates as they were read. Absent if there are none. */
  readonly covariateTexts?: readonly Required<FeatureText>[];
}

const BLOCK_ROWS = 32_768;
const COLUMNS = ['row', 'person', 'period', 'state', 'action', 'propensity', 'reached'] as const;

const blankChances = (count: number): Float64Array => new Float64Array(count).fill(NaN);

interface Block extends NumberedRows {
  otherPropensities?: Float64Array[];
}

function numberedRows(count: number): Block {
  return {
    row: new Int32Array(count),
    person: new Int32Array(count),
    period: new Int32Array(count),
    state: new Int8Array(count),
    action: new Int8Array(count),
    propensity: new Float64Array(count),
    reached: new Int8Array(count),
  };
}

/** One row's covariates, in the order of their columns. */
export function covariatesOf({ covariateTexts }: NumberedRows, row: number): string[] | undefined {
  return covariateTexts?.map(({ values, positions }) => values[positions[row]] ?? '');
}

/** Gathers records into typed columns, without knowing how many will come. */
export class RowCollector {
  private readonly full: NumberedRows[] = [];
  private block = numberedRows(BLOCK_ROWS);
  private used = 0;
  private texts: TextColumn<string>[];

  constructor(readonly covariates: readonly string[] = []) {
    this.texts = this.blankTexts();
  }

  add(record: Omit<HistoryRecord, 'id'>): void {
    if (this.used === BLOCK_ROWS) this.startBlock();
    const { block } = this;
    const slot = this.used++;
    block.row[slot] = record.row;
    block.person[slot] = record.person;
    block.period[slot] = record.period;
    block.state[slot] = record.state;
    block.action[slot] = record.action;
    block.propensity[slot] = record.propensity;
    block.reached[slot] = record.reached;
    record.covariates?.forEach((text, k) => {
      this.texts[k].set(this.full.length * BLOCK_ROWS + slot, text);
    });
    record.otherPropensities?.forEach((chance, k) => {
      ((block.otherPropensities ??= [])[k] ??= blankChances(BLOCK_ROWS))[slot] = chance;
    });
  }

  /** Hands the rows over, and lets go of them. */
  take(): NumberedRows {
    const rows = numberedRows(this.full.length * BLOCK_ROWS + this.used);
    [...this.full.splice(0), this.block].forEach((block, position) => {
      const start = position * BLOCK_ROWS;
      for (const column of COLUMNS) {
        rows[column].set(block[column].subarray(0, rows.row.length - start), start);
      }
      block.otherPropensities?.forEach((chances, k) => {
        const whole = ((rows.otherPropensities ??= [])[k] ??= blankChances(rows.row.length));
        whole.set(chances.subarray(0, rows.row.length - start), start);
      });
    });
    this.used = 0;
    delete this.block.otherPropensities;
    if (this.covariates.length === 0) return rows;
    const covariateTexts = this.covariates.map((name, k) => ({
      name,
      ...this.texts[k].first(rows.row.length),
    }));
    this.texts = this.blankTexts();
    return { ...rows, covariateTexts };
  }

  private blankTexts(): TextColumn<string>[] {
    return this.covariates.map(() => new TextColumn<string>(''));
  }

  private startBlock(): void {
    if (this.full.push(this.block) * BLOCK_ROWS > LIMITS.rows) {
      throw new InputError(
        `The history has over ${formatCount(LIMITS.rows)} rows. Leave out its oldest periods.`,
      );
    }
    this.block = numberedRows(BLOCK_ROWS);
    this.used = 0;
  }
}

/** The rows but for those at some positions. */
export function withoutRows(
  rows: NumberedRows,
  dropped: ReadonlyMap<number, unknown>,
): NumberedRows {
  if (dropped.size === 0) return rows;
  const isKept = (_: number, position: number): boolean => !dropped.has(position);
  return {
    ...mapColumns(rows, (column) => column.filter(isKept)),
    row: rows.row.filter(isKept),
    person: rows.person.filter(isKept),
    covariateTexts: rows.covariateTexts?.map((one) => ({
      ...one,
      positions: one.positions.filter(isKept),
    })),
  };
}
