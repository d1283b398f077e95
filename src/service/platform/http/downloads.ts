import { Injectable, StreamableFile } from '@nestjs/common';
import type { OnApplicationShutdown } from '@nestjs/common';
import { Piscina } from 'piscina';
import type { Value } from '../../../files/export.js';
import { builtFile } from '../built-file.js';
import { MINUTE_MS } from '../clock.js';
import type { Plain } from '../plain.js';
import { ChoiceField } from './fields.js';
import type { SheetTask } from './sheet-thread.js';

const MEDIA_TYPES = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};
export const SHEET_TYPES = ['text/csv', MEDIA_TYPES.xlsx];

export class DownloadQuery {
  @ChoiceField(Object.keys(MEDIA_TYPES), { optional: true, about: 'csv by default.' })
  format: SheetTask['format'] = 'csv';
}

/** Writes spreadsheets in a thread, since a long one takes seconds. */
@Injectable()
export class Downloads implements OnApplicationShutdown {
  private readonly thread = new Piscina<SheetTask, Uint8Array>({
    filename: builtFile('src/service/platform/http/sheet-thread.js'),
    execArgv: [],
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: MINUTE_MS,
  });

  /** `name` goes into a header, and so must not come from a user. */
  async sheet(
    name: string,
    { format }: Plain<DownloadQuery>,
    columns: readonly string[],
    rows: readonly (readonly Value[])[],
  ): Promise<StreamableFile> {
    const bytes = await this.thread.run({ sheet: { columns, rows }, format });
    const disposition = `attachment; filename="${name}.${format}"`;
    return new StreamableFile(bytes, { type: MEDIA_TYPES[format], disposition });
  }

  onApplicationShutdown(): Promise<void> {
    return this.thread.destroy();
  }
}
