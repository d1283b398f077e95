import { Module } from '@nestjs/common';
import { ProgramsModule } from '../programs/programs.module.js';
import { CallListsController } from './call-lists.controller.js';
import { CallListsService } from './call-lists.service.js';
import { ControlArmsController } from './control-arms.controller.js';

@Module({
  imports: [ProgramsModule],
  controllers: [CallListsController, ControlArmsController],
  providers: [CallListsService],
})
export class CallListsModule {}
