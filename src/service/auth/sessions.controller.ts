import {
  Body,
  Controller,
  Delete,
  Get,
  HttpStatus,
  Param,
  Post,
  Put,
  Query,
  Res,
} from '@nestjs/common';
import type { Response } from 'express';
import { Endpoint, Who } from '../access/endpoint.js';
import type { Principal, Role } from '../access/principal.js';
import { HOUR_MS } from '../platform/clock.js';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { IdPath } from '../platform/http/paths.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { clientOf } from './client.js';
import { cookieOptions, SESSION_COOKIE } from './cookie.js';
import type { Session } from './credentials.entity.js';
import { deviceTokensOf, rememberDevice } from './devices.js';
import { Login, MeView, NewSessionView, PasswordChange, SessionView } from './sessions.dto.js';
import { SessionsService } from './sessions.service.js';
import { User } from './user.entity.js';

const roles: Role[] = ['coordinator', 'analyst', 'viewer', 'caller'];

@Controller()
export class SessionsController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly database: Database,
    private readonly config: Config,
  ) {}

  @Post('sessions')
  @Endpoint({
    summary: 'Log in, for a token and a cookie',
    roles: 'public',
    reach: 'no_site',
    status: HttpStatus.CREATED,
    answer: NewSessionView,
  })
  async createSession(
    @Body() login: Login,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Plain<NewSessionView>> {
    const request = response.req;
    const { token, expiresAt, deviceToken } = await this.sessions.logIn(
      login,
      clientOf(request),
      deviceTokensOf(request),
    );
    const maxAge = this.config.sessionHours * HOUR_MS;
    response.cookie(SESSION_COOKIE, token, { ...cookieOptions(request, this.config), maxAge });
    rememberDevice(response, deviceToken, this.config);
    return login.cookieOnly ? { expiresAt } : { token, expiresAt };
  }

  @Get('sessions')
  @Endpoint({
    summary: 'Where you are logged in',
    roles,
    reach: 'no_site',
    answer: PageOf(SessionView),
  })
  async listSessions(
    @Who() who: Principal,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<SessionView>>> {
    const found = await rows<Session>(
      this.database.db,
      sql`SELECT * FROM session
          WHERE user_id = ${who.id} AND expires_at > ${who.now} AND ${newestFirst(query)}`,
    );
    return toPage(found, query, ({ id, createdAt, expiresAt }) => {
      return { id, current: id === who.sessionId, createdAt, expiresAt };
    });
  }

  @Delete('sessions/current')
  @Endpoint({ summary: 'Log out', roles, reach: 'no_site' })
  async deleteCurrentSession(
    @Who() who: Principal,
    @Res({ passthrough: true }) response: Response,
  ): Promise<void> {
    await this.sessions.end(who);
    response.clearCookie(SESSION_COOKIE, cookieOptions(response.req, this.config));
  }

  @Delete('sessions/:id')
  @Endpoint({ summary: 'End one of your sessions, as on a lost phone', roles, reach: 'no_site' })
  deleteSession(@Who() who: Principal, @Param() { id }: IdPath): Promise<void> {
    return this.sessions.end(who, id);
  }

  @Get('me')
  @Endpoint({ summary: 'Who you are', roles, reach: 'no_site', answer: MeView })
  async getMe(
    @Who() { id, name, role, programIds, sites, now }: Principal,
  ): Promise<Plain<MeView>> {
    const user = await this.database.db.findOneBy(User, { id });
    return {
      id,
      email: user && user.email,
      name: user ? user.name : name,
      role,
      programIds,
      sites,
      now,
    };
  }

  @Put('me/password')
  @Endpoint({
    summary: 'Change your password, and end your other sessions',
    roles,
    reach: 'no_site',
  })
  async changePassword(
    @Who() who: Principal,
    @Body() change: PasswordChange,
    @Res({ passthrough: true }) response: Response,
  ): Promise<void> {
    const deviceToken = await this.sessions.changePassword(who, change, clientOf(response.req));
    rememberDevice(response, deviceToken, this.config);
  }
}
