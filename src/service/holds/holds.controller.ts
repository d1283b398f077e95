import { Body, Controller, Get, HttpStatus, Post, Query } from '@nestjs/common';
import { roleMarking } from '../../files/meaning/holds.js';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import { atSitesOf } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { peopleOf } from '../beneficiaries/current.js';
import { recheck } from '../callable/recheck.js';
import { SavedMapping } from '../imports/mapping.entity.js';
import type { ColumnMapping, MappedColumn } from '../imports/mapping.entity.js';
import { saveMapping } from '../imports/mappings.js';
import { Database } from '../platform/database/database.js';
import { oldestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, slicePage, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { forbidden, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { confirmHolds, openHolds, releaseHolds } from '../statuses/settle-holds.js';
import type { OpenHold } from '../statuses/settle-holds.js';
import { DoubtView, HoldView, SettledView, Settlement } from './holds.dto.js';

const coordinating = { roles: ['coordinator'], of: Program, reach: 'own_sites' } as const;
const CODE = sql`CASE WHEN cause = 'code' THEN value ELSE '' END`;

/** The mapping under which later files say what was settled. */
function withSettlement(
  mapping: ColumnMapping,
  { cause, header, code, status }: Plain<Settlement>,
): ColumnMapping {
  const earlier = mapping.columns.find((column) => column.header === header);
  const role = earlier && earlier.role !== 'feature' ? earlier.role : 'stop';
  const values = [
    ...(earlier?.values ?? []).filter((value) => value.code !== code),
    { code, meaning: status },
  ];
  const column: MappedColumn =
    cause === 'code'
      ? { header, role, values }
      : { ...earlier, header, role: status === 'active' ? 'ignore' : roleMarking(status) };
  return { ...mapping, columns: [...mapping.columns.filter((other) => other !== earlier), column] };
}

@Controller('programs/:id')
export class HoldsController {
  constructor(private readonly database: Database) {}

  @Get('holds')
  @Endpoint({
    summary: 'Who is held off lists, and why',
    ...coordinating,
    answer: PageOf(HoldView),
  })
  async listHolds(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<HoldView>>> {
    const { db } = this.database;
    // A duplicate's value is the other record's id, which may be of another site.
    const isHidden = sql`cause = 'duplicate' AND EXISTS (SELECT FROM ${peopleOf(id)} twin
      WHERE twin.id = h.value AND (${atSitesOf(who, sql`twin.site_key`)}) IS NOT true)`;
    const found = await rows<OpenHold & Pick<HoldView, 'name' | 'site'>>(
      db,
      sql`SELECT h.*, b.id, b.name, b.site, CASE WHEN ${isHidden} THEN '' ELSE value END AS value
          ${openHolds(who, id)} AND status = 'held' AND ${oldestFirst(query)}`,
    );
    if (found.length > 0) await record(db, who, 'holds.read', { programId: id });
    return toPage(
      found,
      query,
      ({ id: beneficiaryId, name, site, kind, cause, header, value, suspected, importId }) => {
        return { beneficiaryId, name, site, kind, cause, header, value, suspected, importId };
      },
    );
  }

  @Get('doubts')
  @Endpoint({
    summary: 'The holds, grouped by what would settle them',
    ...coordinating,
    answer: PageOf(DoubtView),
  })
  async listDoubts(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<DoubtView>>> {
    const grouped = sql`SELECT kind, cause, header, ${CODE} AS code, count(*) AS people,
        CASE WHEN min(suspected) = max(suspected) THEN min(suspected) ELSE 'unknown' END AS suspected
      ${openHolds(who, id)} AND status = 'held' GROUP BY 1, 2, 3, 4 ORDER BY min(h.serial)`;
    return slicePage(await rows<Plain<DoubtView>>(this.database.db, grouped), query);
  }

  @Post('doubts/settle')
  @Endpoint({
    summary: 'Settle every hold of one doubt. The mapping keeps the answer for a code or a date',
    ...coordinating,
    status: HttpStatus.OK,
    answer: SettledView,
  })
  settleDoubt(
    @Who() who: Principal,
    @InProgram() { id: programId }: Program,
    @Body() settlement: Settlement,
  ): Promise<Plain<SettledView>> {
    if (who.sessionId === null)
      throw forbidden('Only a person can settle a doubt, and not an API key.');
    const { kind, cause, header, code, status } = settlement;
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      const holds = await rows<OpenHold>(
        tx,
        sql`SELECT h.*, b.id, b.status ${openHolds(who, programId)}
            AND kind = ${kind} AND cause = ${cause} AND header = ${header} AND ${CODE} = ${code}`,
      );
      if (holds.length === 0) throw notFound('doubt');
      await confirmHolds(
        tx,
        who,
        program,
        holds.map((hold) => [hold, status]),
      );
      // One site's coordinator does not answer for the files of the others.
      if ((cause === 'code' || cause === 'date') && who.sites.length === 0) {
        const saved = await tx.findOneBy(SavedMapping, { programId, kind });
        const mapping = withSettlement(saved?.mapping ?? { columns: [] }, settlement);
        await saveMapping(tx, who, { programId, kind, mapping });
      }
      await releaseHolds(
        tx,
        who,
        programId,
        sql`serial = ANY(${holds.map(({ serial }) => serial)})`,
      );
      await recheck(tx, programId, who.now);
      await record(tx, who, 'doubt.settled', {
        programId,
        details: { cause, status, people: holds.length },
      });
      return { people: holds.length };
    });
  }
}
