import { DATE_ORDERS } from './cells/dates.js';
import type { DateOrder } from './cells/dates.js';
import type { Ambiguity } from './cells/errors.js';
import { DECIMAL_MARKS, markShownBy } from './cells/numbers.js';
import type { DecimalMark } from './cells/numbers.js';
import { WEEK_NUMBERS } from './cells/periods.js';
import type { WeekNumbers } from './cells/periods.js';
import { orderShownBy } from './cells/times.js';
import type { Column } from './columns/column.js';
import { quote } from './report.js';
import { settingName } from './settings.js';
import type { Table } from './table.js';

/** For each way of writing, the first row of a column that proves it. */
interface Evidence {
  readonly orders: Map<DateOrder, number>;
  readonly marks: Map<DecimalMark, number>;
  hasWholeNumbers: boolean;
}

/** A cell that reads in two ways. */
export interface Doubt {
  readonly setting: Ambiguity['setting'];
  readonly column: Column;
  readonly row: number;
  readonly text: string;
}

const QUESTIONS = {
  dateOrder: 'be day-first or month-first',
  decimal: 'be thousands or a decimal',
  weekNumbers: 'be an ISO week or an epidemiological one, which are a week apart in that year',
};

function observe(evidence: Evidence, text: string, row: number, { calendar }: Column): void {
  if (/^\s*-?\d*\s*$/.test(text)) {
    evidence.hasWholeNumbers ||= /\d/.test(text);
    return;
  }
  const [order, mark] = [orderShownBy(text, calendar?.months), markShownBy(text)];
  if (order && !evidence.orders.has(order)) evidence.orders.set(order, row);
  if (mark && !evidence.marks.has(mark)) evidence.marks.set(mark, row);
}

/** Settles doubtful cells by the rest of their column, with one pass over the file if any asks. */
export class Conventions {
  private evidence?: Promise<Evidence[]>;

  constructor(private readonly table: Table) {}

  /** Sets the column's way of writing, or asks the user to. It never guesses. */
  async settle(doubt: Doubt): Promise<void> {
    if (doubt.setting === 'weekNumbers') {
      doubt.column.weekNumbers = this.decide(doubt, new Map<WeekNumbers, number>(), WEEK_NUMBERS);
      return;
    }
    this.evidence ??= this.survey();
    const evidence = (await this.evidence)[doubt.column.position];
    if (doubt.setting === 'dateOrder') {
      doubt.column.dateOrder = this.decide(doubt, evidence.orders, DATE_ORDERS);
    } else if (evidence.marks.size === 0 && this.isPlainDecimal(doubt, evidence)) {
      doubt.column.decimal = 'point';
    } else {
      const { decimal } = this.table.settings;
      doubt.column.decimal = decimal ?? this.decide(doubt, evidence.marks, DECIMAL_MARKS);
    }
  }

  /**
   * 1.234 is in doubt only beside whole numbers such as 987, in a file whose separator leaves room
   * for decimal commas.
   */
  private isPlainDecimal({ text, column }: Doubt, { hasWholeNumbers }: Evidence): boolean {
    const { kind, label } = this.table.header.grid;
    if (kind === 'text' && column.remembered?.decimal === 'comma') return false;
    return text.includes('.') && (kind !== 'text' || label === ',' || !hasWholeNumbers);
  }

  private decide<T extends string>(
    doubt: Doubt,
    proofs: Map<T, number>,
    ways: readonly NoInfer<T>[],
  ): T {
    const { settings } = this.table;
    const proven = [...proofs.keys()];
    if (proven.length === 1) return proven[0];
    const remembered = ways.find((way) => way === doubt.column.remembered?.[doubt.setting]);
    if (proven.length === 0 && remembered) return remembered;
    const subject = quote(doubt.text, settings) ?? 'The value';
    const cause =
      proven.length === 0
        ? 'no other cell of the column tells which'
        : `the column has both: compare rows ${[...proofs.values()].join(' and ')}`;
    const cure = `Set ${settingName(doubt.setting, settings)} to ${ways.join(' or ')}.`;
    const message = `${subject} could ${QUESTIONS[doubt.setting]}, and ${cause}. ${cure}`;
    throw this.table.fault(doubt.row, doubt.column, message);
  }

  private async survey(): Promise<Evidence[]> {
    const { columns } = this.table;
    const evidence = columns.map((): Evidence => ({
      orders: new Map(),
      marks: new Map(),
      hasWholeNumbers: false,
    }));
    const used = columns.filter(({ role }) => !['ignore', 'id', 'name', 'phone'].includes(role));
    await this.table.survey((cells, row) => {
      for (const column of used)
        observe(evidence[column.position], column.textIn(cells), row, column);
    });
    return evidence;
  }
}
