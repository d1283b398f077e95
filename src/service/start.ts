import type { INestApplicationContext, NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { DestinationStream } from 'pino';
import { InputError } from '../engine/input-error.js';
import { Chores } from './chores.js';
import { JobDispatcher } from './jobs/job-dispatcher.js';
import { RequestMetrics } from './metrics/request-metrics.js';
import { Clock, SECOND_MS } from './platform/clock.js';
import { Config } from './platform/config.js';
import type { Variables } from './platform/config.js';
import { Database } from './platform/database/database.js';
import { configureHttp } from './platform/http/configure-http.js';
import { drain, listen } from './platform/http/listen.js';
import { Log } from './platform/log.js';
import type { Platform } from './platform/platform.module.js';
import { SCHEMA } from './schema.js';
import { ServiceModule } from './service.module.js';
import { ClockWatch } from './timekeeping/clock-watch.js';
import { SetupService } from './users/setup.service.js';

export interface WorkerOptions {
  readonly variables: Variables;
  readonly clock?: Clock;
  /** Standard error by default. */
  readonly logTo?: DestinationStream;
}

export interface ServiceOptions extends WorkerOptions {
  readonly port: number;
  readonly host: string;
  readonly dataDir: string;
}

export interface Running {
  readonly app: INestApplicationContext;
  /** Lets requests and short jobs finish, gives long jobs back, and closes the database. */
  stop(): Promise<void>;
}

export interface Service extends Running {
  readonly url: string;
  /** Present until there is an admin. */
  readonly setupLink?: string;
  readonly chores: Chores;
}

/** Longer than any step of stopping takes, unless it is waiting for the database. */
const STEP_MS = 7 * SECOND_MS;

type OnStop = (step: () => Promise<void>) => void;

function nestOptions({ log }: Platform): Readonly<NestApplicationOptions> {
  return { logger: log, bodyParser: false, abortOnError: false };
}

/** Whatever has been started is stopped in reverse order, also if starting fails part way. */
async function startWith<T>(
  config: Config,
  { clock = new Clock(), logTo }: WorkerOptions,
  start: (platform: Platform, onStop: OnStop) => Promise<T>,
): Promise<T & Pick<Running, 'stop'>> {
  const log = new Log(config.logLevel, logTo);
  const database = await Database.open(config, SCHEMA);
  database.serveRequests();
  const steps = [() => database.close()];
  const stop = async (): Promise<void> => {
    for (const step of steps.splice(0).reverse()) {
      const overdue = setTimeout(() => {
        database.abandon();
      }, STEP_MS);
      await step().finally(() => {
        clearTimeout(overdue);
      });
    }
  };
  try {
    return { ...(await start({ config, clock, log, database }, (step) => steps.push(step))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** The clock is judged before anything goes by it. */
function watchClock(app: INestApplicationContext, onStop: OnStop): Promise<void> {
  const watch = app.get(ClockWatch);
  onStop(() => watch.stop());
  return watch.start();
}

export function startService(options: ServiceOptions): Promise<Service> {
  const config = new Config(options.dataDir, options.variables);
  return startWith(config, options, async (platform, onStop) => {
    const { log } = platform;
    const app = await NestFactory.create<NestExpressApplication>(
      ServiceModule.api(platform),
      nestOptions(platform),
    );
    const jobs = app.get(JobDispatcher);
    onStop(() => jobs.stop().finally(() => app.close()));
    app.use(app.get(RequestMetrics).measure);
    configureHttp(app, config, log);
    await app.init();
    await watchClock(app, onStop);
    const setupToken = await app.get(SetupService).prepare();

    const address = await listen(app.getHttpServer(), options.port, options.host);
    onStop(() => drain(app.getHttpServer()));
    await jobs.start({ runsJobs: config.redisUrl === undefined });
    const chores = new Chores(app, platform);
    chores.start();
    onStop(() => chores.stop());

    log.info('service started', { address, embedded: platform.database.embedded });
    const url = config.publicOrigin ?? address;
    // A fragment is never sent to a server, so no proxy logs the token.
    return { app, url, chores, setupLink: setupToken && `${url}/setup#${setupToken}` };
  });
}

export function startWorker(options: WorkerOptions): Promise<Running> {
  const config = new Config('.', options.variables);
  if (!config.redisUrl) {
    throw new InputError('A worker needs DATABASE_URL and REDIS_URL, the same as the service has.');
  }
  return startWith(config, options, async (platform, onStop) => {
    const app = await NestFactory.createApplicationContext(
      ServiceModule.worker(platform),
      nestOptions(platform),
    );
    const jobs = app.get(JobDispatcher);
    onStop(() => jobs.stop().finally(() => app.close()));
    await watchClock(app, onStop);
    await jobs.start({ runsJobs: true });
    platform.log.info('worker started');
    return { app };
  });
}
