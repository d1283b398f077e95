import { Module } from '@nestjs/common';
import { Scheduler } from './scheduler.js';
import { SchedulesController } from './schedules.controller.js';

@Module({ controllers: [SchedulesController], providers: [Scheduler] })
export class SchedulesModule {}
