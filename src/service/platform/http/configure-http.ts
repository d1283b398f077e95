import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NextFunction, RequestHandler, Response } from 'express';
import helmet from 'helmet';
import { pinoHttp } from 'pino-http';
import { HOUR_MS } from '../clock.js';
import type { Config } from '../config.js';
import type { Log } from '../log.js';
import { API_PREFIX, serveApiDocs } from './openapi.js';
import { ProblemFilter } from './problem.filter.js';
import { routeOf } from './route.js';
import { serveDashboard } from './serve-dashboard.js';
import { UndeclaredInputInterceptor } from './undeclared-input.interceptor.js';
import { StrictValidationPipe } from './validation.pipe.js';

const LARGEST_JSON_BODY = '2mb';

function requestLog(log: Log): RequestHandler {
  return pinoHttp({
    logger: log.pino,
    genReqId: (_, response) => {
      const id = randomUUID();
      response.setHeader('X-Request-Id', id);
      return id;
    },
    autoLogging: { ignore: ({ url }) => url.startsWith('/health/') },
    // Headers hold tokens, a query may hold a name, and a path an id that is a phone number.
    serializers: {
      req: ({ id, method }: IncomingMessage) => ({ id, method }),
      res: ({ statusCode }: ServerResponse) => ({ status: statusCode }),
    },
    customSuccessObject: (request, _, facts: object) => ({ ...facts, route: routeOf(request) }),
    customErrorObject: (request, _, __, facts: object) => ({ ...facts, route: routeOf(request) }),
  });
}

function neverCache(_: unknown, response: Response, next: NextFunction): void {
  response.set('Cache-Control', 'no-store');
  next();
}

export function configureHttp(app: NestExpressApplication, config: Config, log: Log): void {
  // With nothing set the service listens on loopback, where only a proxy can bring others' requests.
  app.set('trust proxy', config.proxies || 'loopback');
  app.set('etag', false);
  // A national register takes longer than Node's five minutes to upload.
  app.getHttpServer().requestTimeout = 2 * HOUR_MS;
  app.use(requestLog(log));
  // A clinic's own network may have no TLS, and upgraded requests would then fail.
  app.use(helmet({ contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } }));
  app.use(serveDashboard());
  app.use(`/${API_PREFIX}`, neverCache);
  app.useBodyParser('json', { limit: LARGEST_JSON_BODY });
  app.setGlobalPrefix(API_PREFIX, { exclude: ['health/live', 'health/ready', 'metrics'] });
  app.useGlobalInterceptors(new UndeclaredInputInterceptor());
  app.useGlobalPipes(new StrictValidationPipe());
  app.useGlobalFilters(new ProblemFilter(log));
  serveApiDocs(app);
}
