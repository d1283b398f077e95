import { IntersectionType } from '@nestjs/swagger';
import { KINDS } from '../../files/columns/roles.js';
import type { Kind } from '../../files/columns/roles.js';
import {
  BooleanField,
  ChoiceField,
  DayField,
  IdField,
  IntegerField,
  ObjectField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { IMPORT_STATUSES } from './import.entity.js';
import type { Import, ImportSettings, ImportStatus } from './import.entity.js';
import { FileFormat, FileMapping } from './mappings.dto.js';

const optional = true;
const nullable = true;

export class ImportChoices {
  @BooleanField({ optional, about: 'Report what would change, and change nothing.' })
  preview?: boolean;
  @BooleanField({ optional, about: 'Take the good rows even if there are bad ones.' })
  skipBadRows?: boolean;
}

export class ImportOptions extends IntersectionType(ImportChoices, FileFormat) {
  @ChoiceField(['weeks', 'integers'], { optional }) periods?: ImportSettings['periods'];
  @DayField({ optional, about: 'When a listening log was exported, if before the day of upload.' })
  asOf?: string;
}

export class ApplyOptions extends ImportOptions {
  @ObjectField(FileMapping, { optional, about: 'Remembered once the import is applied.' })
  mapping?: FileMapping;
}

export class ImportQuery extends ImportOptions {
  @ChoiceField(KINDS) kind!: Kind;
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
  @ChoiceField(KINDS) kind!: Kind;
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
