import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import type { OpenAPIObject } from '@nestjs/swagger';
import { VERSION } from '../built-file.js';
import { ProblemDocument } from './problem.filter.js';

export const API_PREFIX = 'api/v1';

/** Classes are named `ProgramView` to tell them from entities; their schemas need no suffix. */
function withPlainNames(document: OpenAPIObject): OpenAPIObject {
  const text = JSON.stringify(document).replace(/(["/][A-Z]\w*)View"/g, '$1"');
  return JSON.parse(text) as OpenAPIObject;
}

export function describeApi(app: INestApplication): OpenAPIObject {
  const base = new DocumentBuilder()
    .setTitle('Callplan')
    .setDescription('Weekly call lists for public-health programs.')
    .setVersion(VERSION)
    .addBearerAuth({ type: 'http', bearerFormat: 'A session token or an API key' })
    .build();
  const document = SwaggerModule.createDocument(app, base, {
    extraModels: [ProblemDocument],
    operationIdFactory: (_controller, method) => method,
  });
  return withPlainNames(document);
}

export function serveApiDocs(app: INestApplication): void {
  SwaggerModule.setup(`${API_PREFIX}/docs`, app, () => describeApi(app), {
    jsonDocumentUrl: `${API_PREFIX}/openapi.json`,
    raw: ['json'],
    customSiteTitle: 'Callplan API',
    swaggerOptions: { validatorUrl: null },
  });
}
