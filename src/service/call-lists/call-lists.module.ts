import { Module } from '@nestjs/common';
import { CallListsController } from './call-lists.controller.js';
import { CallListsService } from './call-lists.service.js';

@Module({ controllers: [CallListsController], providers: [CallListsService] })
export class CallListsModule {}
