import { IdField, IntegerField, ObjectField, TextField } from '../platform/http/fields.js';

const nullable = true;

export class PrintedSheet {
  @IdField({ nullable }) callerId!: string | null;
  @TextField({ nullable }) caller!: string | null;
  @TextField({ nullable, about: 'For people with no caller.' }) site!: string | null;
  @IntegerField({ list: true, about: 'Of every entry that was ever on it, from top to bottom.' })
  ranks!: readonly number[];
}

export class PrintedSheets {
  @ObjectField(PrintedSheet, { list: true }) sheets!: readonly PrintedSheet[];
}
