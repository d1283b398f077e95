import pg from 'pg';
import { DataSource } from 'typeorm';
import type { DataSourceOptions } from 'typeorm';
import { MINUTE_MS } from '../clock.js';
import { EmbeddedSocket } from './embedded-socket.js';
import type { Door } from './embedded-socket.js';
import { SnakeCaseNaming } from './naming.js';

export type Address = { readonly url: string } | { readonly door: Door };
export type Schema = Pick<DataSourceOptions, 'entities' | 'migrations'>;

const POOL_SIZE = 10;

function valueParsers(): pg.CustomTypesConfig {
  const types = new pg.TypeOverrides();
  // A day is not an instant, and must not move with the machine's time zone.
  types.setTypeParser(pg.types.builtins.DATE, (day: string) => day);
  types.setTypeParser(pg.types.builtins.INT8, Number);
  return types;
}

function poolSettings(address: Address): pg.PoolConfig {
  if ('door' in address) {
    const stream = (): EmbeddedSocket => new EmbeddedSocket(address.door);
    return { stream, max: 1, idleTimeoutMillis: 0, user: 'postgres', ssl: false };
  }
  return {
    connectionString: address.url,
    max: POOL_SIZE,
    // A frozen process must not keep its locks for good.
    idle_in_transaction_session_timeout: MINUTE_MS,
  };
}

export function connect(address: Address, schema: Schema): Promise<DataSource> {
  return new DataSource({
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
}
