import { Module } from '@nestjs/common';
import { ClockWatch } from './clock-watch.js';
import { ClockController } from './clock.controller.js';

@Module({ controllers: [ClockController], providers: [ClockWatch] })
export class TimekeepingModule {}
