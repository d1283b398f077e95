import { Body, Controller, Get, HttpStatus, Post } from '@nestjs/common';
import { PickType } from '@nestjs/swagger';
import { Endpoint } from '../access/endpoint.js';
import { BooleanField, TextField } from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { SetupService } from './setup.service.js';
import { NewUser, UserView, userView } from './users.dto.js';

class SetupView {
  @BooleanField({ about: 'True until there is a user.' }) needed!: boolean;
}

class FirstAdmin extends PickType(NewUser, ['email', 'password', 'name']) {
  @TextField({ about: 'From the link that the first start printed.' }) token!: string;
}

@Controller('setup')
export class SetupController {
  constructor(private readonly setup: SetupService) {}

  @Get()
  @Endpoint({
    summary: 'Whether a first admin is needed',
    roles: 'public',
    reach: 'no_site',
    answer: SetupView,
  })
  async getSetup(): Promise<Plain<SetupView>> {
    return { needed: await this.setup.isNeeded() };
  }

  @Post()
  @Endpoint({
    summary: 'Create the first admin',
    roles: 'public',
    reach: 'no_site',
    status: HttpStatus.CREATED,
    answer: UserView,
  })
  async completeSetup(@Body() admin: FirstAdmin): Promise<Plain<UserView>> {
    return userView(await this.setup.complete(admin.token, admin));
  }
}
