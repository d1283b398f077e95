import {
  BooleanField,
  ChoiceField,
  IntegerField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import { BACKUP_KINDS } from './backup-folder.js';
import type { BackupKind } from './backup-folder.js';
import { SHORTEST_PASSPHRASE } from './encryption.js';

export class BackupView {
  @TextField() name!: string;
  @ChoiceField(BACKUP_KINDS) kind!: BackupKind;
  @TimeField() takenAt!: Date;
  @IntegerField({ about: 'In bytes.' }) size!: number;
}

export class Encryption {
  @TextField({ min: SHORTEST_PASSPHRASE, about: 'It is not kept, and cannot be recovered.' })
  passphrase!: string;
}

export class BackupScheduleView {
  @BooleanField() enabled!: boolean;
  @IntegerField() everyHours!: number;
  @IntegerField({ about: 'How many of each kind are kept.' }) keep!: number;
  @IntegerField({ about: 'Older ones are deleted, except the newest.' }) keepDays!: number;
  @TextField({ nullable: true, about: 'Why the latest attempt failed.' }) lastError!: string | null;
}
