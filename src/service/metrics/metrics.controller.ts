import { Controller, Get, Req, StreamableFile } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { Request } from 'express';
import { Registry } from 'prom-client';
import { Endpoint } from '../access/endpoint.js';
import { digest } from '../access/secrets.js';
import { Config } from '../platform/config.js';
import { unauthorized } from '../platform/http/problem.js';
import { MetricsService } from './metrics.service.js';

/** It has a token of its own, so that a monitoring server holds no key to anyone's data. */
@ApiExcludeController()
@Controller('metrics')
export class MetricsController {
  constructor(
    private readonly metrics: MetricsService,
    private readonly config: Config,
  ) {}

  @Get()
  @Endpoint({
    summary: 'Prometheus metrics',
    roles: 'public',
    reach: 'no_site',
    answer: ['text/plain'],
  })
  async getMetrics(@Req() request: Request): Promise<StreamableFile> {
    const { metricsToken } = this.config;
    const given = request.get('Authorization') ?? '';
    // Digests are compared, so that the time taken says nothing of the token.
    if (metricsToken === undefined || digest(given) !== digest(`Bearer ${metricsToken}`)) {
      throw unauthorized('Set CALLPLAN_METRICS_TOKEN, and send it as a Bearer.');
    }
    const text = Buffer.from(await this.metrics.report());
    return new StreamableFile(text, { type: Registry.PROMETHEUS_CONTENT_TYPE });
  }
}
