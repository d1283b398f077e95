import { join, resolve } from 'node:path';
import { plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { InputError } from '../../engine/input-error.js';
import {
  AS_TEXT,
  ChoiceField,
  EmailField,
  IntegerField,
  PasswordField,
  TextField,
  UrlField,
} from './http/fields.js';

const optional = true;
const LOG_LEVELS = ['silent', 'error', 'warn', 'info', 'debug'] as const;
const MEGABYTE = 1024 * 1024;
const USUAL_BACKUP_DAYS = 30;

class Environment {
  @UrlField(['postgres', 'postgresql'], { optional }) DATABASE_URL?: string;
  @UrlField(['redis', 'rediss'], { optional }) REDIS_URL?: string;
  @EmailField({ optional }) CALLPLAN_ADMIN_EMAIL?: string;
  @PasswordField({ optional }) CALLPLAN_ADMIN_PASSWORD?: string;
  @ChoiceField(['auto', 'wasm', 'native'], { optional }) CALLPLAN_BACKEND?: string;
  @UrlField(['http', 'https'], { optional }) CALLPLAN_PUBLIC_URL?: string;
  @IntegerField({ min: 0, max: 10 }) CALLPLAN_PROXIES = 0;
  @ChoiceField(LOG_LEVELS) CALLPLAN_LOG_LEVEL: (typeof LOG_LEVELS)[number] = 'info';
  @IntegerField({ min: 1, max: 64 }) CALLPLAN_JOB_THREADS = 1;
  @IntegerField({ min: 1, max: 24 * 90 }) CALLPLAN_SESSION_HOURS = 24 * 7;
  @IntegerField({ min: 1, max: 100_000 }) CALLPLAN_MAX_UPLOAD_MB = 4096;
  @TextField({ optional, max: 4096 }) CALLPLAN_BACKUP_DIR?: string;
  @IntegerField({ min: 0, max: 24 * 31 }) CALLPLAN_BACKUP_HOURS = 24;
  @IntegerField({ min: 1, max: 1000 }) CALLPLAN_BACKUP_KEEP = 14;
  @IntegerField({ optional, min: 1, max: 36_500 }) CALLPLAN_BACKUP_DAYS?: number;
  @TextField({ optional, min: 16 }) CALLPLAN_METRICS_TOKEN?: string;
}

export type Variables = Readonly<Record<string, string | undefined>>;

function readEnvironment(variables: Variables): Environment {
  // Compose files and shells spell "not set" as an empty value.
  const given = Object.entries(variables).filter(
    ([name, value]) => value && /^(CALLPLAN_|(DATABASE|REDIS)_URL$)/.test(name),
  );
  const environment = plainToInstance(Environment, Object.fromEntries(given), AS_TEXT);
  const faults = validateSync(environment).map(
    ({ property, constraints = {} }) => `${property} ${Object.values(constraints)[0]}.`,
  );
  if (faults.length > 0) throw new InputError(faults.join(' '));
  return environment;
}

export interface BackupSettings {
  readonly folder: string;
  /** 0 for no scheduled backups. */
  readonly everyHours: number;
  /** How many of each kind are kept, and for how long at most. */
  readonly keep: number;
  readonly keepDays: number;
}

/**
 * Services on different PostgreSQL databases may be started from one place. In one folder, each
 * would offer the other's backups to its admins, and count them as its own.
 */
function usualBackupFolder(dataDir: string, databaseUrl?: string): string {
  if (databaseUrl === undefined) return join(dataDir, 'backups');
  // What follows the user and password, and comes before any options: host, port and database.
  const place = databaseUrl.replace(/^\w+:\/\/([^/]*@)?|\?.*$/g, '');
  return join(dataDir, 'backups', `postgres-${place.replace(/[^\w.-]+/g, '-')}`);
}

function backupSettings(environment: Environment, dataDir: string): BackupSettings {
  const { CALLPLAN_BACKUP_HOURS: everyHours, CALLPLAN_BACKUP_KEEP: keep } = environment;
  const scheduleDays = Math.ceil((keep * everyHours) / 24);
  return {
    folder: resolve(
      environment.CALLPLAN_BACKUP_DIR ?? usualBackupFolder(dataDir, environment.DATABASE_URL),
    ),
    everyHours,
    keep,
    keepDays: environment.CALLPLAN_BACKUP_DAYS ?? Math.max(USUAL_BACKUP_DAYS, scheduleDays),
  };
}

/** The service's settings, checked before anything is opened. */
export class Config {
  readonly dataDir: string;
  readonly databaseUrl?: string;
  readonly redisUrl?: string;
  readonly firstAdmin?: { readonly email: string; readonly password: string };
  readonly publicOrigin?: string;
  readonly proxies: number;
  readonly logLevel: string;
  readonly jobThreads: number;
  readonly sessionHours: number;
  readonly maxUploadBytes: number;
  readonly backups: BackupSettings;
  readonly metricsToken?: string;

  constructor(dataDir: string, variables: Variables) {
    const environment = readEnvironment(variables);
    const { CALLPLAN_ADMIN_EMAIL: email, CALLPLAN_ADMIN_PASSWORD: password } = environment;
    if ((email === undefined) !== (password === undefined)) {
      throw new InputError(
        'Set both CALLPLAN_ADMIN_EMAIL and CALLPLAN_ADMIN_PASSWORD, or neither.',
      );
    }
    if (environment.REDIS_URL && !environment.DATABASE_URL) {
      throw new InputError(
        'REDIS_URL needs DATABASE_URL, because workers cannot reach the embedded database.',
      );
    }
    const publicUrl = environment.CALLPLAN_PUBLIC_URL;
    this.dataDir = resolve(dataDir);
    this.databaseUrl = environment.DATABASE_URL;
    this.redisUrl = environment.REDIS_URL;
    this.firstAdmin = email && password ? { email, password } : undefined;
    this.publicOrigin = publicUrl && new URL(publicUrl).origin;
    this.proxies = environment.CALLPLAN_PROXIES;
    this.logLevel = environment.CALLPLAN_LOG_LEVEL;
    this.jobThreads = environment.CALLPLAN_JOB_THREADS;
    this.sessionHours = environment.CALLPLAN_SESSION_HOURS;
    this.maxUploadBytes = environment.CALLPLAN_MAX_UPLOAD_MB * MEGABYTE;
    this.backups = backupSettings(environment, dataDir);
    this.metricsToken = environment.CALLPLAN_METRICS_TOKEN;
  }
}
