import { Module } from '@nestjs/common';
import { StatusesController } from './statuses.controller.js';

@Module({ controllers: [StatusesController] })
export class StatusesModule {}
