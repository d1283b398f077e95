import pg from 'pg';
import { DataSource } from 'typeorm';
import type { DataSourceOptions, EntitySubscriberInterface } from 'typeorm';
import { MINUTE_MS, SECOND_MS } from '../clock.js';
import { EmbeddedSocket } from './embedded-socket.js';
import type { Door } from './embedded-socket.js';
import { SnakeCaseNaming } from './naming.js';
import { ServerWatch } from './server-watch.js';
import { WatchedClient } from './watched-client.js';
import type { WatchedConfig } from './watched-client.js';

export type Address = { readonly url: string } | { readonly door: Door };
export type Schema = Pick<DataSourceOptions, 'entities' | 'migrations'>;

const POOL_SIZE = 10;
const KEEPALIVE_MS = 10 * SECOND_MS;

/**
 * A frozen process must not keep its locks for good. This is set for each transaction, because
 * PgBouncer refuses it at login, and may serve each transaction from another session.
 */
const LIMIT_IDLING: EntitySubscriberInterface = {
  afterTransactionStart: ({ queryRunner }) =>
    queryRunner.query(`SET LOCAL idle_in_transaction_session_timeout = ${MINUTE_MS}`),
};

const embeddedSources = new WeakSet<DataSource>();

export const isEmbedded = (source: DataSource): boolean => embeddedSources.has(source);

const watches = new WeakMap<Address, ServerWatch>();

/** One for all the connections that this thread makes from an address. */
export function watchOf(address: { readonly url: string }): ServerWatch {
  const watch = watches.get(address) ?? new ServerWatch(address.url);
  watches.set(address, watch);
  return watch;
}

function valueParsers(): pg.CustomTypesConfig {
  const types = new pg.TypeOverrides();
  // A day is not an instant, and must not move with the machine's time zone.
  types.setTypeParser(pg.types.builtins.DATE, (day: string) => day);
  types.setTypeParser(pg.types.builtins.INT8, Number);
  return types;
}

function poolSettings(address: Address): pg.PoolConfig & Partial<WatchedConfig> {
  if ('door' in address) {
    const stream = (): EmbeddedSocket => new EmbeddedSocket(address.door);
    return { stream, max: 1, idleTimeoutMillis: 0, user: 'postgres', ssl: false };
  }
  return {
    connectionString: address.url,
    max: POOL_SIZE,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEPALIVE_MS,
    Client: WatchedClient,
    watch: watchOf(address),
  };
}

export async function connect(address: Address, schema: Schema): Promise<DataSource> {
  const source = await new DataSource({
    ...schema,
    type: 'postgres',
    driver: pg,
    applicationName: 'callplan',
    connectTimeoutMS: MINUTE_MS / 2,
    installExtensions: false,
    uuidExtension: 'pgcrypto',
    namingStrategy: new SnakeCaseNaming(),
    extra: { ...poolSettings(address), types: valueParsers() },
  }).initialize();
  if ('url' in address) source.subscribers.push(LIMIT_IDLING);
  else embeddedSources.add(source);
  return source;
}
