import { Module } from '@nestjs/common';
import { CallersController } from './callers.controller.js';
import { CallersService } from './callers.service.js';

@Module({ controllers: [CallersController], providers: [CallersService] })
export class CallersModule {}
