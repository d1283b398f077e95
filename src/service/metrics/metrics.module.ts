import { Module } from '@nestjs/common';
import { BackupsModule } from '../backups/backups.module.js';
import { MetricsController } from './metrics.controller.js';
import { MetricsService } from './metrics.service.js';
import { RequestMetrics } from './request-metrics.js';

@Module({
  imports: [BackupsModule],
  controllers: [MetricsController],
  providers: [MetricsService, RequestMetrics],
})
export class MetricsModule {}
