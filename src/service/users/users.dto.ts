import { OmitType, PartialType } from '@nestjs/swagger';
import { ROLES } from '../access/principal.js';
import type { Role } from '../access/principal.js';
import type { User } from '../auth/user.entity.js';
import {
  BooleanField,
  ChoiceField,
  EmailField,
  IdField,
  PasswordField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';

const optional = true;
const nullable = true;

export class NewUser {
  @EmailField() email!: string;
  @PasswordField() password!: string;
  @ChoiceField(ROLES) role!: Role;
  @IdField({ list: true, optional, about: 'An admin is in every program.' }) programIds?: string[];
  @TextField({ list: true, optional, about: 'Empty for every site.' }) sites?: string[];
  @TextField({ optional, nullable }) name?: string | null;
  @TextField({ optional, nullable, about: "How the files' worker column names this caller." })
  worker?: string | null;
}

export class UserChange extends PartialType(OmitType(NewUser, ['password']), {
  skipNullProperties: false,
}) {
  @BooleanField({ optional, about: 'False ends their access and reassigns their entries.' })
  active?: boolean;
}

export class PasswordReset {
  @PasswordField() password!: string;
}

export class UserView {
  @IdField() id!: string;
  @TextField() email!: string;
  @TextField({ nullable }) name!: string | null;
  @ChoiceField(ROLES) role!: Role;
  @IdField({ list: true }) programIds!: string[];
  @TextField({ list: true }) sites!: string[];
  @TextField({ nullable }) worker!: string | null;
  @BooleanField() active!: boolean;
  @TimeField() createdAt!: Date;
}

export function userView(user: User): Plain<UserView> {
  const { id, email, name, role, programIds, sites, worker, active, createdAt } = user;
  return { id, email, name, role, programIds, sites, worker, active, createdAt };
}
