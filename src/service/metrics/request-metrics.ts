import { Injectable } from '@nestjs/common';
import type { RequestHandler } from 'express';
import { collectDefaultMetrics, Histogram, Registry } from 'prom-client';
import { routeOf } from '../platform/http/route.js';

const BUCKET_SECONDS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60];
/** Proxies log this status for a client that left before its answer. */
const CLIENT_LEFT = 499;

/** What this process has counted since it started. */
@Injectable()
export class RequestMetrics {
  readonly registry = new Registry();
  private readonly durations = new Histogram({
    name: 'callplan_http_request_duration_seconds',
    help: 'Requests, and how long they took.',
    labelNames: ['method', 'route', 'status'],
    buckets: BUCKET_SECONDS,
    registers: [this.registry],
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry });
  }

  readonly measure: RequestHandler = (request, response, next) => {
    const end = this.durations.startTimer({ method: request.method });
    response.on('close', () => {
      const status = response.writableFinished ? response.statusCode : CLIENT_LEFT;
      end({ route: routeOf(request), status });
    });
    next();
  };
}
