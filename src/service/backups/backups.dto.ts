import {
  BooleanField,
  ChoiceField,
  IntegerField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import { BACKUP_KINDS } from './backup-folder.js';
import type { BackupKind } from './backup-folder.js';

export class BackupView {
  @TextField() name!: string;
  @ChoiceField(BACKUP_KINDS) kind!: BackupKind;
  @TimeField() takenAt!: Date;
  @IntegerField({ about: 'In bytes.' }) size!: number;
}

export class BackupScheduleView {
  @BooleanField() enabled!: boolean;
  @IntegerField() everyHours!: number;
  @IntegerField({ about: 'How many of each kind are kept.' }) keep!: number;
  @TextField({ nullable: true, about: 'Why the latest attempt failed.' }) lastError!: string | null;
}
