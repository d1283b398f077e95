import { Module } from '@nestjs/common';
import { ImportsController } from './imports.controller.js';
import { ImportsService } from './imports.service.js';
import { MappingsController } from './mappings.controller.js';
import { UploadsController } from './uploads.controller.js';

@Module({
  controllers: [ImportsController, MappingsController, UploadsController],
  providers: [ImportsService],
})
export class ImportsModule {}
