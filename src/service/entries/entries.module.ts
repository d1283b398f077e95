import { Module } from '@nestjs/common';
import { AssignmentsController } from './assignments.controller.js';
import { EntriesController } from './entries.controller.js';
import { EntryReader } from './entry-reader.js';
import { HandPicksController } from './hand-picks.controller.js';
import { HandPicksService } from './hand-picks.service.js';

@Module({
  controllers: [AssignmentsController, EntriesController, HandPicksController],
  providers: [EntryReader, HandPicksService],
})
export class EntriesModule {}
