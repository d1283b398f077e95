import { devNull } from 'node:os';
import type { Deployment } from './deployment.js';
import type { Files } from './files.js';

const TABLES = `
  CREATE SCHEMA plain;
  CREATE TABLE plain.person (
    id text COLLATE "C", name text, phone text, age real, children real, language text,
    phone_owner text, preferred_time text, schooling text, site text, weeks_pregnant real);
  CREATE TABLE plain.week (
    id text COLLATE "C", period date, state smallint, action smallint, propensity float8)`;

const copyIn = (table: string, file: string): string =>
  `\\copy plain.${table} FROM '${file}' (FORMAT csv, HEADER)`;
const copyOut = (table: string): string => `\\copy plain.${table} TO '${devNull}'`;

/** The baselines: PostgreSQL alone, with a row for each person and one for each person-week. */
export class PlainTables {
  constructor(
    private readonly psql: Deployment['psql'],
    private readonly files: Files,
  ) {}

  async fill(): Promise<void> {
    await this.psql(
      TABLES,
      copyIn('person', this.files.people),
      copyIn('week', this.files.earlier),
      'ALTER TABLE plain.week ADD PRIMARY KEY (id, period)',
      'VACUUM ANALYZE plain.person, plain.week',
      'CHECKPOINT',
    );
  }

  async copyWeekIn(): Promise<void> {
    await this.psql(copyIn('week', this.files.week));
  }

  async copyAllOut(): Promise<void> {
    await this.psql(copyOut('person'), copyOut('week'));
  }
}
