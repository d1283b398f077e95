import { Module } from '@nestjs/common';
import { AlertsController } from './alerts.controller.js';
import { Webhooks } from './webhooks.js';

@Module({ controllers: [AlertsController], providers: [Webhooks] })
export class AlertsModule {}
