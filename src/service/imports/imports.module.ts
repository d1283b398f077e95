import { Module } from '@nestjs/common';
import { ProgramsModule } from '../programs/programs.module.js';
import { BadRowsController } from './bad-rows.controller.js';
import { ImportsController } from './imports.controller.js';
import { ImportsService } from './imports.service.js';
import { MappingsController } from './mappings.controller.js';
import { UploadsController } from './uploads.controller.js';
import { ZoneChanges } from './zone-changes.js';

@Module({
  imports: [ProgramsModule],
  controllers: [BadRowsController, ImportsController, MappingsController, UploadsController],
  providers: [ImportsService, ZoneChanges],
})
export class ImportsModule {}
