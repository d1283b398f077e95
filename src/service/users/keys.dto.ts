import type { Role } from '../access/principal.js';
import type { ApiKey } from '../auth/credentials.entity.js';
import { ChoiceField, IdField, TextField, TimeField } from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';

/** A key can neither manage users nor be given entries to call. */
const KEY_ROLES = ['coordinator', 'analyst', 'viewer'];

export class NewApiKey {
  @TextField({ about: 'What the activity log calls it.' }) name!: string;
  @ChoiceField(KEY_ROLES) role!: Role;
  @IdField({ list: true }) programIds!: string[];
  @TextField({ list: true, optional: true, about: 'Empty for every site.' }) sites?: string[];
  @TimeField({ optional: true }) expiresAt?: string;
}

export class ApiKeyView {
  @IdField() id!: string;
  @TextField() name!: string;
  @ChoiceField(KEY_ROLES) role!: Role;
  @IdField({ list: true }) programIds!: string[];
  @TextField({ list: true }) sites!: string[];
  @TimeField() createdAt!: Date;
  @TimeField({ nullable: true }) expiresAt!: Date | null;
  @TimeField({ nullable: true }) revokedAt!: Date | null;
}

export class CreatedApiKeyView extends ApiKeyView {
  @TextField({ about: 'Send it as a Bearer. It is shown only this once.' }) token!: string;
}

export function apiKeyView(key: ApiKey): Plain<ApiKeyView> {
  const { id, name, role, programIds, sites, createdAt, expiresAt, revokedAt } = key;
  return { id, name, role, programIds, sites, createdAt, expiresAt, revokedAt };
}
