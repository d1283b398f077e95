import { Module } from '@nestjs/common';
import type { DynamicModule } from '@nestjs/common';
import { Clock } from './clock.js';
import { Config } from './config.js';
import { Database } from './database/database.js';
import { Downloads } from './http/downloads.js';
import { Log } from './log.js';

export interface Platform {
  readonly config: Config;
  readonly clock: Clock;
  readonly log: Log;
  readonly database: Database;
}

@Module({})
export class PlatformModule {
  static of({ config, clock, log, database }: Platform): DynamicModule {
    const providers = [
      { provide: Config, useValue: config },
      { provide: Clock, useValue: clock },
      { provide: Log, useValue: log },
      { provide: Database, useValue: database },
      Downloads,
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
