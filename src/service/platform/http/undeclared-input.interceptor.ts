import { HttpStatus } from '@nestjs/common';
import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import type { Request } from 'express';
import type { Observable } from 'rxjs';
import { invalid, Problem } from './problem.js';

function declares(context: ExecutionContext, part: RouteParamtypes): boolean {
  const { name } = context.getHandler();
  const parameters = (Reflect.getMetadata(ROUTE_ARGS_METADATA, context.getClass(), name) ??
    {}) as object;
  return Object.keys(parameters).some((key) => key.startsWith(`${part}:`));
}

function refuseAny(given: unknown): void {
  const field = Object.keys(given ?? {}).at(0);
  if (field !== undefined) throw invalid(field, 'is not a known field');
}

function hasContent({ headers }: Request): boolean {
  return 'transfer-encoding' in headers || Number(headers['content-length']) > 0;
}

/** Pipes see only what a route asks for. This refuses the rest, which would be silently ignored. */
export class UndeclaredInputInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const request = context.switchToHttp().getRequest<Request>();
    if (!declares(context, RouteParamtypes.QUERY)) refuseAny(request.query);
    if (!declares(context, RouteParamtypes.BODY)) refuseAny(request.body);
    else if (request.body === undefined && hasContent(request)) {
      const detail = 'Send the body as JSON, with Content-Type: application/json.';
      throw new Problem(HttpStatus.UNSUPPORTED_MEDIA_TYPE, 'not_json', detail);
    }
    return next.handle();
  }
}
