import { Module } from '@nestjs/common';
import { ModelHealthController } from './model-health.controller.js';

@Module({ controllers: [ModelHealthController] })
export class ModelHealthModule {}
