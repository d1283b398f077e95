import { Module } from '@nestjs/common';
import { TuningsController } from './tunings.controller.js';
import { TuningsService } from './tunings.service.js';

@Module({ controllers: [TuningsController], providers: [TuningsService] })
export class TuningsModule {}
