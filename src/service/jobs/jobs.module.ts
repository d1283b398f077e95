import { Module } from '@nestjs/common';
import type { DynamicModule } from '@nestjs/common';
import { Config } from '../platform/config.js';
import { Log } from '../platform/log.js';
import { BullQueue } from './bull-queue.js';
import { JobDispatcher } from './job-dispatcher.js';
import { JobKinds } from './job-kind.js';
import { JobQueue, LocalQueue } from './job-queue.js';
import { JobRunner } from './job-runner.js';
import { JobTable } from './job-table.js';
import { JobsController } from './jobs.controller.js';

const queue = {
  provide: JobQueue,
  inject: [Config, Log],
  useFactory: ({ redisUrl }: Config, log: Log): JobQueue =>
    redisUrl ? new BullQueue(redisUrl, log) : new LocalQueue(),
};

@Module({
  controllers: [JobsController],
  providers: [queue, JobTable, JobRunner, JobDispatcher],
  exports: [JobQueue],
})
export class JobsModule {
  static of(kinds: JobKinds): DynamicModule {
    return {
      module: JobsModule,
      global: true,
      providers: [{ provide: JobKinds, useValue: kinds }],
    };
  }
}
