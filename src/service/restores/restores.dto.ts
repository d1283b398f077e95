import {
  BooleanField,
  IdField,
  IntegerField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import type { Restore } from './restore.entity.js';

export class RestoreView {
  @IdField() id!: string;
  @TimeField() backupTakenAt!: Date;
  @TimeField() restoredAt!: Date;
  @TextField({ nullable: true, about: 'The name of the backup of what was replaced.' })
  safetyCopy!: string | null;
  @BooleanField({ about: 'If false, nothing is known of who opted out or died after the backup.' })
  oldDatabaseRead!: boolean;
  @IntegerField({ about: 'Opt-outs, bereavements and deaths.' }) stopsReapplied!: number;
  @IntegerField({ about: 'Every other status that keeps a person off lists.' })
  statusesReapplied!: number;
  @IntegerField() erasuresReapplied!: number;
  @IntegerField({ about: 'Users who were added, or whose password or access changed.' })
  accountsCarriedOver!: number;
  @IntegerField() accountsDeactivated!: number;
  @IntegerField() jobsCancelled!: number;
  @TextField({ list: true }) warnings!: readonly string[];
  @TimeField({ nullable: true, about: 'Lists are paused while this is null.' })
  confirmedAt!: Date | null;
  @TextField({ nullable: true }) confirmedBy!: string | null;
}

export function restoreView(restore: Restore): Plain<RestoreView> {
  const { id, backupTakenAt, restoredAt, report, confirmedAt, confirmedBy } = restore;
  return { id, backupTakenAt, restoredAt, ...report, confirmedAt, confirmedBy };
}
