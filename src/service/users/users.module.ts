import { Module } from '@nestjs/common';
import { KeysController } from './keys.controller.js';
import { SetupController } from './setup.controller.js';
import { SetupService } from './setup.service.js';
import { UsersController } from './users.controller.js';
import { UsersService } from './users.service.js';

@Module({
  controllers: [KeysController, SetupController, UsersController],
  providers: [SetupService, UsersService],
})
export class UsersModule {}
