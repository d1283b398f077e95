import {
  applyDecorators,
  createParamDecorator,
  HttpCode,
  HttpStatus,
  SetMetadata,
} from '@nestjs/common';
import type { ExecutionContext } from '@nestjs/common';
import { ApiBearerAuth, ApiExtension, ApiOperation, ApiParam, ApiResponse } from '@nestjs/swagger';
import type { Request } from 'express';
import type { Principal, Role } from './principal.js';

/** A program, or something that belongs to one. */
export interface Owned {
  readonly id: string;
  readonly programId?: string;
}

/**
 * How far a route reaches, which decides what a user who is limited to some sites gets of it.
 * - `all_sites`: it affects or shows every site, so the guard refuses that user.
 * - `own_sites`: its handler narrows it to that user's sites.
 * - `no_site`: it concerns no site's people, as with one's own password or a program's settings.
 */
export type Reach = 'all_sites' | 'own_sites' | 'no_site';

export interface AccessRule {
  /** Who may call it, besides admins. */
  readonly roles: readonly Role[] | 'public';
  /** What the route's `:id` names. It must be in one of the user's programs. */
  readonly of?: new () => Owned;
  readonly reach: Reach;
}

interface EndpointOptions extends AccessRule {
  readonly summary: string;
  /** The class of the JSON answer, or the media types of a file. Without it the answer is 204. */
  readonly answer?: (new () => object) | readonly string[];
  readonly status?: HttpStatus;
}

export const ACCESS_RULE = Symbol('access rule');

const PROBLEM = {
  'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } },
};

function describeAnswer({ answer }: EndpointOptions): object {
  if (typeof answer !== 'object') return { type: answer };
  const file = { schema: { type: 'string', format: 'binary' } };
  return { content: Object.fromEntries(answer.map((type) => [type, file])) };
}

/** Declares who may call a route, how far it reaches and what it answers. A route without this is denied to all. */
export function Endpoint(options: EndpointOptions): MethodDecorator {
  const { summary, roles, of, reach, answer } = options;
  const status = options.status ?? (answer ? HttpStatus.OK : HttpStatus.NO_CONTENT);
  const guarded =
    roles === 'public' ? [] : [ApiBearerAuth(), ApiExtension('x-roles', ['admin', ...roles])];
  return applyDecorators(
    SetMetadata(ACCESS_RULE, options),
    HttpCode(status),
    ApiOperation({ summary }),
    ApiResponse({ status, description: 'Done.', ...describeAnswer(options) }),
    ApiResponse({ status: 'default', description: 'Refused.', content: PROBLEM }),
    ApiExtension('x-reach', reach),
    ...guarded,
    ...(of ? [ApiParam({ name: 'id', type: String, format: 'uuid' })] : []),
  );
}

/** What the guard established about a request. */
export interface Admission {
  readonly principal: Principal;
  readonly resource?: Owned;
  readonly program?: Owned;
}

/** By request. */
export const admissions = new WeakMap<object, Admission>();

function admitted(part: keyof Admission): () => ParameterDecorator {
  return createParamDecorator((_: unknown, context: ExecutionContext) => {
    const value = admissions.get(context.switchToHttp().getRequest<Request>())?.[part];
    if (!value) throw new Error(`The route's access rule gives it no ${part}.`);
    return value;
  });
}

export const Who = admitted('principal');
/** What the route's `:id` names, already checked. */
export const Resource = admitted('resource');
export const InProgram = admitted('program');
