import { Body, Controller, Delete, Get, HttpStatus, Patch, Post, Put, Query } from '@nestjs/common';
import { Endpoint, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { User } from '../auth/user.entity.js';
import { Database } from '../platform/database/database.js';
import { oldestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { NewUser, PasswordReset, UserChange, UserView, userView } from './users.dto.js';
import { UsersService } from './users.service.js';

@Controller('users')
export class UsersController {
  constructor(
    private readonly users: UsersService,
    private readonly database: Database,
  ) {}

  @Post()
  @Endpoint({
    summary: 'Add a user',
    roles: [],
    reach: 'all_sites',
    status: HttpStatus.CREATED,
    answer: UserView,
  })
  async createUser(@Who() who: Principal, @Body() user: NewUser): Promise<Plain<UserView>> {
    return userView(await this.users.create(who, user));
  }

  @Get()
  @Endpoint({ summary: 'All users', roles: [], reach: 'all_sites', answer: PageOf(UserView) })
  async listUsers(@Query() query: PageQuery): Promise<Page<Plain<UserView>>> {
    const statement = sql`SELECT * FROM account WHERE ${oldestFirst(query)}`;
    return toPage(await rows<User>(this.database.db, statement), query, userView);
  }

  @Get(':id')
  @Endpoint({ summary: 'One user', roles: [], of: User, reach: 'all_sites', answer: UserView })
  getUser(@Resource() user: User): Plain<UserView> {
    return userView(user);
  }

  @Patch(':id')
  @Endpoint({
    summary: 'Change or deactivate a user',
    roles: [],
    of: User,
    reach: 'all_sites',
    answer: UserView,
  })
  async updateUser(
    @Who() who: Principal,
    @Resource() { id }: User,
    @Body() change: UserChange,
  ): Promise<Plain<UserView>> {
    return userView(await this.users.update(who, id, change));
  }

  @Put(':id/password')
  @Endpoint({
    summary: "Reset a user's password, and end their sessions",
    roles: [],
    of: User,
    reach: 'all_sites',
  })
  resetPassword(
    @Who() who: Principal,
    @Resource() user: User,
    @Body() { password }: PasswordReset,
  ): Promise<void> {
    return this.users.resetPassword(who, user, password);
  }

  @Delete(':id/sessions')
  @Endpoint({ summary: 'Log a user out everywhere', roles: [], of: User, reach: 'all_sites' })
  deleteUserSessions(@Who() who: Principal, @Resource() { id }: User): Promise<void> {
    return this.users.endSessions(who, id);
  }
}
