import { Module } from '@nestjs/common';
import { CatalogueController } from './catalogue.controller.js';
import { ModelsController } from './models.controller.js';

@Module({ controllers: [CatalogueController, ModelsController] })
export class ModelsModule {}
