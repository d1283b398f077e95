import { ROLES } from '../access/principal.js';
import type { Role } from '../access/principal.js';
import {
  BooleanField,
  ChoiceField,
  EmailField,
  IdField,
  PasswordField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';

export class Login {
  @EmailField() email!: string;
  @TextField() password!: string;
  @BooleanField({ optional: true, about: 'Leave the token out of the answer, for a browser.' })
  cookieOnly?: boolean;
}

export class NewSessionView {
  @TextField({ optional: true, about: 'Absent only with cookieOnly.' }) token?: string;
  @TimeField() expiresAt!: Date;
}

export class SessionView {
  @IdField() id!: string;
  @BooleanField() current!: boolean;
  @TimeField() createdAt!: Date;
  @TimeField() expiresAt!: Date;
}

export class MeView {
  @IdField() id!: string;
  @TextField({ nullable: true, about: 'Null for an API key.' }) email!: string | null;
  @TextField({ nullable: true }) name!: string | null;
  @ChoiceField(ROLES) role!: Role;
  @IdField({ list: true }) programIds!: readonly string[];
  @TextField({ list: true, about: 'Empty for every site.' }) sites!: readonly string[];
  @TimeField({ about: "The service's time, for a phone whose own is wrong." }) now!: Date;
}

export class PasswordChange {
  @TextField() currentPassword!: string;
  @PasswordField() password!: string;
}
