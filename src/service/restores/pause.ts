import { Injectable, UseGuards } from '@nestjs/common';
import type { CanActivate } from '@nestjs/common';
import { Database } from '../platform/database/database.js';
import { exists, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict } from '../platform/http/problem.js';

export function listsArePaused(db: Db): Promise<boolean> {
  return exists(db, sql`SELECT FROM restore WHERE confirmed_at IS NULL`);
}

@Injectable()
class PauseGuard implements CanActivate {
  constructor(private readonly database: Database) {}

  async canActivate(): Promise<boolean> {
    if (!(await listsArePaused(this.database.db))) return true;
    throw conflict(
      'lists_paused',
      'Callplan was restored from a backup, so its lists may name people who must not be called. ' +
        'They are paused until an admin confirms the restore.',
    );
  }
}

/** For each route that makes a list, or tells anyone whom to call. */
export const PausedByRestore = (): MethodDecorator => UseGuards(PauseGuard);
