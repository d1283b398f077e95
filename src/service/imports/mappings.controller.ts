import { Body, Controller, Delete, Get, Param, Put, Query } from '@nestjs/common';
import { ApiParam } from '@nestjs/swagger';
import { KINDS, rolesOf } from '../../files/columns/roles.js';
import type { Kind } from '../../files/columns/roles.js';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { recheck } from '../callable/recheck.js';
import { Database } from '../platform/database/database.js';
import { PageOf, PageQuery, slicePage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { SavedMapping } from './mapping.entity.js';
import { FileMapping, MappingView } from './mappings.dto.js';
import { checkMapping, saveMapping } from './mappings.js';

const importing = { roles: ['coordinator'], of: Program } as const;
const KindParam = ApiParam({ name: 'kind', enum: KINDS });

function kindNamed(name: string): Kind {
  const kind = KINDS.find((known) => known === name);
  if (!kind) throw invalid('kind', `must be one of ${KINDS.join(', ')}`);
  return kind;
}

@Controller('programs/:id/mappings')
export class MappingsController {
  constructor(private readonly database: Database) {}

  @Get()
  @Endpoint({
    summary: 'How each kind of file is read',
    ...importing,
    reach: 'no_site',
    answer: PageOf(MappingView),
  })
  async listMappings(
    @InProgram() { id: programId }: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<MappingView>>> {
    const saved = await this.database.db.findBy(SavedMapping, { programId });
    const views = KINDS.map((kind) => {
      const mapping = saved.find((found) => found.kind === kind)?.mapping ?? null;
      return { kind, roles: rolesOf(kind), mapping };
    });
    return slicePage(views, query);
  }

  @Put(':kind')
  @KindParam
  @Endpoint({
    summary: 'Set how later files of a kind are read',
    ...importing,
    reach: 'all_sites',
    answer: MappingView,
  })
  async setMapping(
    @Who() who: Principal,
    @InProgram() { id: programId }: Program,
    @Param('kind') name: string,
    @Body() mapping: FileMapping,
  ): Promise<Plain<MappingView>> {
    const kind = kindNamed(name);
    checkMapping(mapping, kind, 'columns');
    await this.database.transaction(async (tx) => {
      await saveMapping(tx, who, { programId, kind, mapping });
      await recheck(tx, programId, who.now);
    });
    return { kind, roles: rolesOf(kind), mapping };
  }

  @Delete(':kind')
  @KindParam
  @Endpoint({ summary: 'Forget the mapping for a kind of file', ...importing, reach: 'all_sites' })
  deleteMapping(
    @Who() who: Principal,
    @InProgram() { id: programId }: Program,
    @Param('kind') name: string,
  ): Promise<void> {
    const kind = kindNamed(name);
    return this.database.transaction(async (tx) => {
      const { affected } = await tx.delete(SavedMapping, { programId, kind });
      if (affected) await record(tx, who, 'mapping.deleted', { programId, details: { kind } });
    });
  }
}
