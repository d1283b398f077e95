import type { DataSource } from 'typeorm';
import { isEmbedded } from './connect.js';
import type { Db } from './sql.js';

/**
 * A transaction for rows that count only once a later one lands them. That one syncs the whole
 * journal, so on the embedded database this one need not wait for the disk. A PostgreSQL server
 * could crash and forget it while this process went on, so there it waits as usual.
 */
export function writeAhead<T>(source: DataSource, work: (tx: Db) => Promise<T>): Promise<T> {
  return source.transaction(async (tx) => {
    if (isEmbedded(source)) await tx.query('SET LOCAL synchronous_commit = off');
    return work(tx);
  });
}
