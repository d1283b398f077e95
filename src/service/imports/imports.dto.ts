import { IntersectionType } from '@nestjs/swagger';
import {
  BooleanField,
  ChoiceField,
  IdField,
  IntegerField,
  ObjectField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { IMPORT_KINDS, IMPORT_STATUSES } from './import.entity.js';
import type { Import, ImportKind, ImportSettings, ImportStatus } from './import.entity.js';

const optional = true;
const nullable = true;

export class ImportChoices {
  @BooleanField({ optional, about: 'Report what would change, and change nothing.' })
  preview?: boolean;
  @BooleanField({ optional, about: 'Take the good rows even if there are bad ones.' })
  skipBadRows?: boolean;
}

/** Each settles a file that could be read in two ways. */
class FileSettings implements ImportSettings {
  @ChoiceField(['day-first', 'month-first'], { optional }) dateOrder?: ImportSettings['dateOrder'];
  @ChoiceField(['point', 'comma'], { optional }) decimal?: ImportSettings['decimal'];
  @ChoiceField(['weeks', 'integers'], { optional }) periods?: ImportSettings['periods'];
  @TextField({ optional }) encoding?: string;
  @TextField({ optional }) sheet?: string;
}

export class ImportOptions extends IntersectionType(ImportChoices, FileSettings) {}

export class ImportQuery extends ImportOptions {
  @ChoiceField(IMPORT_KINDS) kind!: ImportKind;
}

export class AcceptedImport {
  @IdField() jobId!: string;
  @IdField() importId!: string;
}

class ImportColumn {
  @TextField() header!: string;
  @TextField() role!: string;
  @TextField({ about: 'In plain words.' }) type!: string;
}

class ImportPeriods {
  @TextField() first!: string;
  @TextField() last!: string;
  @IntegerField() count!: number;
}

class ImportReportView {
  @TextField() format!: string;
  @IntegerField({ about: 'Good rows.' }) rows!: number;
  @IntegerField() badRows!: number;
  @IntegerField() people!: number;
  @ObjectField(ImportPeriods, { optional }) periods?: ImportPeriods;
  @ObjectField(ImportColumn, { list: true }) columns!: readonly ImportColumn[];
  @IntegerField({ about: 'People, or rows of history.' }) added!: number;
  @IntegerField() changed!: number;
  @IntegerField() unchanged!: number;
  @IntegerField({ about: 'Left out because the person was erased.' }) erased!: number;
  @TextField({ list: true }) notes!: readonly string[];
  @TextField({ list: true }) warnings!: readonly string[];
}

export class ImportView {
  @IdField() id!: string;
  @ChoiceField(IMPORT_KINDS) kind!: ImportKind;
  @ChoiceField(IMPORT_STATUSES) status!: ImportStatus;
  @TextField({ nullable }) fileName!: string | null;
  @IntegerField({ about: 'In bytes.' }) size!: number;
  @IdField({ about: 'The latest job that worked on it.' }) jobId!: string;
  @ObjectField(ImportReportView, { nullable }) report!: ImportReportView | null;
  @TextField({ nullable }) error!: string | null;
  @TextField() createdBy!: string;
  @TimeField() createdAt!: Date;
}

export function importView(upload: Import): Plain<ImportView> {
  const { id, kind, status, fileName, size, jobId, report, error, createdBy, createdAt } = upload;
  return { id, kind, status, fileName, size, jobId, report, error, createdBy, createdAt };
}

export class BadRowView {
  @IntegerField({ about: 'As a spreadsheet numbers it; in a batch, from 1.' }) row!: number;
  @TextField({ nullable, about: "Null if the fault is the whole row's." }) column!: string | null;
  @TextField() message!: string;
  @TextField({ list: true }) cells!: string[];
}
