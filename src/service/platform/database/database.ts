import type { MessagePort } from 'node:worker_threads';
import type { DataSource } from 'typeorm';
import { InputError } from '../../../engine/input-error.js';
import type { Config } from '../config.js';
import { connect, watchOf } from './connect.js';
import type { Schema } from './connect.js';
import { startEmbeddedDatabase, visitEmbeddedDatabase } from './embedded-database.js';
import type { EmbeddedDatabase } from './embedded-database.js';
import { openThrough } from './embedded-socket.js';
import { migrate } from './migrate.js';
import { explainServerError } from './server-errors.js';
import type { Db } from './sql.js';

/** How another thread reaches the same database. A door must be transferred, and closed after. */
export type ThreadAddress = { readonly url: string } | { readonly door: MessagePort };

export type Location = Pick<Config, 'databaseUrl' | 'dataDir'>;
type Server = { readonly url: string } | EmbeddedDatabase;

function unreachable(error: unknown): never {
  const { message, code } = error as NodeJS.ErrnoException;
  throw new InputError(`Cannot open the database at DATABASE_URL: ${message || String(code)}.`);
}

/** PostgreSQL or embedded PGlite, behind the same driver. */
export class Database {
  private constructor(
    readonly source: DataSource,
    private readonly server: Server,
  ) {}

  static async open(location: Location, schema: Schema): Promise<Database> {
    const database = await Database.openAsItIs(location, schema);
    try {
      await migrate(database.source, !database.embedded);
      return database;
    } catch (error) {
      await database.close();
      throw explainServerError(error);
    }
  }

  /** Without bringing its schema up to date. */
  static async openAsItIs(
    { databaseUrl: url, dataDir }: Location,
    schema: Schema,
  ): Promise<Database> {
    return Database.on(url ? { url } : await startEmbeddedDatabase(dataDir), schema);
  }

  /** For commands that may run beside the service, and so must create and migrate nothing. */
  static async visit({ databaseUrl: url, dataDir }: Location, schema: Schema): Promise<Database> {
    return Database.on(url ? { url } : await visitEmbeddedDatabase(dataDir), schema);
  }

  private static async on(server: Server, schema: Schema): Promise<Database> {
    try {
      return new Database(await connect(server, schema), server);
    } catch (error) {
      if ('url' in server) unreachable(error);
      await server.close();
      throw error;
    }
  }

  get embedded(): boolean {
    return 'door' in this.server;
  }

  /** For single statements. Inside a transaction use its `tx`, or the embedded database hangs. */
  get db(): Db {
    return this.source.manager;
  }

  transaction<T>(work: (tx: Db) => Promise<T>): Promise<T> {
    return this.source.transaction(work);
  }

  addressForThread(): ThreadAddress {
    return 'door' in this.server ? { door: openThrough(this.server.door, 'door') } : this.server;
  }

  /** PGlite has no autovacuum or timed checkpoint. One table at a time lets requests in between. */
  async vacuumIfEmbedded(): Promise<void> {
    if (!this.embedded) return;
    for (const { tableName } of this.source.entityMetadatas) {
      await this.source.query(`VACUUM (ANALYZE) "${tableName}"`);
    }
    await this.source.query('CHECKPOINT');
  }

  /** From now on, statements do not wait long for a pooler that has no connection to give. */
  serveRequests(): void {
    if ('url' in this.server) watchOf(this.server).servesRequests = true;
  }

  /** Fails every statement that waits for PostgreSQL, and every later one. */
  abandon(): void {
    if ('url' in this.server) watchOf(this.server).abandon.abort();
  }

  async close(): Promise<void> {
    await this.source.destroy();
    if ('door' in this.server) await this.server.close();
  }
}
