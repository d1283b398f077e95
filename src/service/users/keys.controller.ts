import { Body, Controller, Delete, Get, HttpStatus, Post, Query } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Endpoint, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { digest, newSecret } from '../access/secrets.js';
import { record } from '../activity/record.js';
import { KEY_PREFIX } from '../auth/authenticate.js';
import { ApiKey } from '../auth/credentials.entity.js';
import { Database } from '../platform/database/database.js';
import { oldestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { checkGrant } from './grants.js';
import { ApiKeyView, apiKeyView, CreatedApiKeyView, NewApiKey } from './keys.dto.js';

@Controller('api-keys')
export class KeysController {
  constructor(private readonly database: Database) {}

  @Post()
  @Endpoint({
    summary: 'Make a key for another system',
    roles: [],
    reach: 'all_sites',
    status: HttpStatus.CREATED,
    answer: CreatedApiKeyView,
  })
  createApiKey(@Who() who: Principal, @Body() given: NewApiKey): Promise<Plain<CreatedApiKeyView>> {
    const { name, role, programIds, sites = [] } = given;
    const expiresAt = given.expiresAt === undefined ? null : new Date(given.expiresAt);
    if (expiresAt && expiresAt <= who.now) throw invalid('expiresAt', 'must be in the future');
    const token = newSecret(KEY_PREFIX);
    return this.database.transaction(async (tx) => {
      const grant = { role, programIds, sites };
      await checkGrant(tx, grant);
      const times = { createdAt: who.now, expiresAt, revokedAt: null };
      const key = tx.create(ApiKey, { name, ...grant, ...times, tokenHash: digest(token) });
      await tx.save(key);
      await record(tx, who, 'key.created', { subjectId: key.id, details: grant });
      return { ...apiKeyView(key), token };
    });
  }

  @Get()
  @Endpoint({ summary: 'All API keys', roles: [], reach: 'all_sites', answer: PageOf(ApiKeyView) })
  async listApiKeys(@Query() query: PageQuery): Promise<Page<Plain<ApiKeyView>>> {
    const statement = sql`SELECT * FROM api_key WHERE ${oldestFirst(query)}`;
    return toPage(await rows<ApiKey>(this.database.db, statement), query, apiKeyView);
  }

  @Delete(':id')
  @Endpoint({ summary: 'Revoke an API key', roles: [], of: ApiKey, reach: 'all_sites' })
  revokeApiKey(@Who() who: Principal, @Resource() { id }: ApiKey): Promise<void> {
    return this.database.transaction(async (tx) => {
      const revoked = await tx.update(ApiKey, { id, revokedAt: IsNull() }, { revokedAt: who.now });
      if (revoked.affected) await record(tx, who, 'key.revoked', { subjectId: id });
    });
  }
}
