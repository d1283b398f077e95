import { IntersectionType } from '@nestjs/swagger';
import { CONFIDENCES, KINDS } from '../../files/columns/roles.js';
import type { Confidence, Kind } from '../../files/columns/roles.js';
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
  @BooleanField({ optional, about: 'Go on, though it stops many people or suspends any.' })
  confirmStops?: boolean;
}

export class ImportOptions extends IntersectionType(ImportChoices, FileFormat) {
  @ChoiceField(['weeks', 'integers'], { optional }) periods?: ImportSettings['periods'];
  @DayField({
    optional,
    about: 'When a history or a listening log was exported, if before the day of upload.',
  })
  asOf?: string;
  @BooleanField({
    optional,
    about: 'Take in cells that look like slips, and a week that is not over.',
  })
  asWritten?: boolean;
  @BooleanField({ optional, about: 'The register names everyone, so suspend whoever is missing.' })
  whole?: boolean;
}

export class ApplyOptions extends ImportOptions {
  @ObjectField(FileMapping, {
    optional,
    about: 'Remembered once the import is applied, unless you have only some sites.',
  })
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
  @ChoiceField(CONFIDENCES, { optional }) confidence?: Confidence;
  @TextField({ optional, about: 'Why it has that role.' }) reason?: string;
}

class ImportPeriods {
  @TextField() first!: string;
  @TextField() last!: string;
  @IntegerField() count!: number;
}

/** What is optional is absent from the reports of imports that did not yet count it. */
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
  @IntegerField({ optional, about: 'People stopped for good: opted out, bereaved or dead.' })
  stopped?: number;
  @BooleanField({ optional, about: 'If so, it lands only with confirmStops.' }) stopsMany?: boolean;
  @IntegerField({ optional, about: 'People kept off lists until a doubt is settled.' })
  held?: number;
  @IntegerField({ optional, about: 'People missing from a whole register.' }) suspended?: number;
  @IntegerField({ optional, about: 'People who were suspended, and are back.' }) returned?: number;
  @TextField({ list: true }) notes!: readonly string[];
  @TextField({ list: true }) warnings!: readonly string[];
}

export class ImportView {
  @IdField() id!: string;
  @ChoiceField(KINDS) kind!: Kind;
  @ChoiceField(IMPORT_STATUSES) status!: ImportStatus;
  @TextField({ nullable }) fileName!: string | null;
  @BooleanField({ about: 'Whether it was declared a whole register.' }) whole!: boolean;
  @BooleanField({ about: 'Whether it is a JSON batch, and not a file.' }) batch!: boolean;
  @IntegerField({ about: 'In bytes.' }) size!: number;
  @IdField({ about: 'The latest job that worked on it.' }) jobId!: string;
  @ObjectField(ImportReportView, { nullable }) report!: ImportReportView | null;
  @TextField({ nullable }) error!: string | null;
  @TextField() createdBy!: string;
  @TimeField() createdAt!: Date;
}

export function importView(upload: Import): Plain<ImportView> {
  const { id, kind, status, fileName, batch, size, jobId, report, error, createdBy, createdAt } =
    upload;
  const whole = upload.settings.whole ?? false;
  return {
    id,
    kind,
    status,
    fileName,
    whole,
    batch,
    size,
    jobId,
    report,
    error,
    createdBy,
    createdAt,
  };
}

export class RevertPreview {
  @IntegerField({ about: 'People whom it stopped, and who are still so.' }) stopped!: number;
  @BooleanField() restoresMapping!: boolean;
  @TextField({ nullable, about: 'Why you may not undo it.' }) objection!: string | null;
  @TextField({ list: true, about: 'In plain words.' }) notRestored!: readonly string[];
}

export class StopsUndoing {
  @TextField({ max: 1000, about: "Kept on each person's timeline." }) reason!: string;
}

export class BadRowView {
  @IntegerField({ about: 'As a spreadsheet numbers it; in a batch, from 1.' }) row!: number;
  @TextField({ nullable, about: "Null if the fault is the whole row's." }) column!: string | null;
  @TextField() message!: string;
  @TextField({ list: true }) cells!: string[];
}
