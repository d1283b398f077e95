import { Module } from '@nestjs/common';
import { BadRowsController } from './bad-rows.controller.js';
import { ImportsController } from './imports.controller.js';
import { ImportsService } from './imports.service.js';
import { MappingsController } from './mappings.controller.js';
import { UploadsController } from './uploads.controller.js';

@Module({
  controllers: [BadRowsController, ImportsController, MappingsController, UploadsController],
  providers: [ImportsService],
})
export class ImportsModule {}
