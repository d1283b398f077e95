import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import { serviceActor } from '../access/principal.js';
import { digest, newSecret } from '../access/secrets.js';
import { SetupToken } from '../auth/credentials.entity.js';
import { refuseCommon } from '../auth/passwords.js';
import { User } from '../auth/user.entity.js';
import { Clock, DAY_MS, later } from '../platform/clock.js';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { conflict, forbidden } from '../platform/http/problem.js';
import type { NewUser } from './users.dto.js';
import { UsersService } from './users.service.js';

/** How the first admin comes to exist, with no default password. */
@Injectable()
export class SetupService {
  constructor(
    private readonly users: UsersService,
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  async isNeeded(): Promise<boolean> {
    return !(await this.database.db.exists(User));
  }

  /** Returns the token of a set-up link, if there is no user and the settings name none. */
  async prepare(): Promise<string | undefined> {
    if (!(await this.isNeeded())) return undefined;
    const now = this.clock.now();
    if (this.config.firstAdmin) {
      await refuseCommon(this.config.firstAdmin.password, 'CALLPLAN_ADMIN_PASSWORD');
      await this.users.createFirst(serviceActor(now), this.config.firstAdmin);
      return undefined;
    }
    const token = newSecret();
    const expiresAt = later(now, DAY_MS);
    await this.database.db.insert(SetupToken, { tokenHash: digest(token), expiresAt });
    return token;
  }

  async complete(token: string, login: Omit<NewUser, 'role'>): Promise<User> {
    const now = this.clock.now();
    const live = { tokenHash: digest(token), expiresAt: MoreThan(now) };
    if (!(await this.database.db.existsBy(SetupToken, live))) {
      throw forbidden('The set-up link is wrong or has expired. Restart Callplan for a new one.');
    }
    const admin = await this.users.createFirst(serviceActor(now), login);
    if (!admin) throw conflict('already_set_up', 'Callplan has been set up already. Log in.');
    return admin;
  }
}
