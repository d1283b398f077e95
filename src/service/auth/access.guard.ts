import { Injectable } from '@nestjs/common';
import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request } from 'express';
import { ACCESS_RULE, admissions } from '../access/endpoint.js';
import type { AccessRule, Admission, Owned } from '../access/endpoint.js';
import { hasAllSites, mayEnter } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { Clock } from '../platform/clock.js';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { isId } from '../platform/http/fields.js';
import { forbidden, notFound, unauthorized } from '../platform/http/problem.js';
import { Program } from '../programs/program.entity.js';
import { authenticate } from './authenticate.js';
import { tokenOf } from './cookie.js';

const inWords = (className: string): string =>
  className.replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase();

/** Stands before every route, and applies the rule that `@Endpoint` declared. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const rule = this.reflector.get<AccessRule | undefined>(ACCESS_RULE, context.getHandler());
    if (!rule) throw forbidden('Nobody may use this route.');
    if (rule.roles === 'public') return true;

    const request = context.switchToHttp().getRequest<Request>();
    const principal = await this.identify(request);
    if (principal.role !== 'admin' && !rule.roles.includes(principal.role)) {
      throw forbidden(`The role ${principal.role} may not do this.`);
    }
    const found = rule.of && (await this.find(principal, rule.of, String(request.params.id)));
    if (rule.reach === 'all_sites' && !hasAllSites(principal)) {
      throw forbidden(
        'This affects every site, and your access is limited to some. Ask someone who has all sites.',
      );
    }
    admissions.set(request, { principal, ...found });
    return true;
  }

  private async identify(request: Request): Promise<Principal> {
    const token = tokenOf(request, this.config);
    if (token === undefined) throw unauthorized('Log in, and send the token as a Bearer.');
    const principal = await authenticate(this.database.db, token, this.clock.now());
    if (!principal) throw unauthorized('The token is unknown, expired or revoked. Log in again.');
    return principal;
  }

  private async find(
    principal: Principal,
    entity: new () => Owned,
    id: string,
  ): Promise<Omit<Admission, 'principal'>> {
    const { db } = this.database;
    const resource = isId(id) ? await db.findOneBy(entity, { id }) : null;
    const programId = resource?.programId;
    // What belongs to no program, such as a user, passes this check only for an admin.
    if (!resource || !mayEnter(principal, programId ?? resource.id)) {
      throw notFound(inWords(entity.name));
    }
    if (resource instanceof Program) return { resource, program: resource };
    if (programId === undefined) return { resource };
    return { resource, program: await db.findOneByOrFail(Program, { id: programId }) };
  }
}
