import { Module } from '@nestjs/common';
import { ImportsController } from './imports.controller.js';
import { ImportsService } from './imports.service.js';
import { UploadsController } from './uploads.controller.js';

@Module({ controllers: [ImportsController, UploadsController], providers: [ImportsService] })
export class ImportsModule {}
