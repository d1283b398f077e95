import { Injectable } from '@nestjs/common';
import { levelOf } from '../../files/cells/text.js';
import { atSitesOf, seesIdentities } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { Database } from '../platform/database/database.js';
import { oldestFirst } from '../platform/database/paging.js';
import { firstRow, ifGiven, rows, sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import { notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import type { Program } from '../programs/program.entity.js';
import { hasShownId } from './aliases.js';
import { beneficiaryView } from './beneficiaries.dto.js';
import type { BeneficiaryQuery, BeneficiaryView, SiteView } from './beneficiaries.dto.js';
import { peopleOf } from './current.js';
import type { Person } from './current.js';
import { matching } from './matching.js';
import { shownStatus } from './shown-status.js';

function visiblePeople(who: Principal, program: Program): Sql {
  return sql`SELECT b.*, person AS serial, ${shownStatus(program, who.now)} AS status
             FROM ${peopleOf(program.id)} b WHERE present AND ${atSitesOf(who, sql`site_key`)}`;
}

@Injectable()
export class BeneficiariesService {
  constructor(private readonly database: Database) {}

  async search(
    who: Principal,
    program: Program,
    query: Plain<BeneficiaryQuery>,
  ): Promise<Page<Plain<BeneficiaryView>>> {
    const { db } = this.database;
    const { search, status, site } = query;
    const identities = seesIdentities(who);
    const found = await rows<Person & { serial: number }>(
      db,
      sql`${visiblePeople(who, program)}
          AND ${matching(search, identities)}
          AND ${ifGiven(status, sql`${shownStatus(program, who.now)} = ${status}`)}
          AND ${ifGiven(site, sql`site_key = ${site && levelOf(site)}`)}
          AND ${oldestFirst(query, sql`person`)}`,
    );
    const page = toPage(found, query, (person) => beneficiaryView(person, identities));
    if (identities && found.length > 0) {
      const details = { people: page.items.length };
      await record(db, who, 'beneficiary.searched', { programId: program.id, details });
    }
    return page;
  }

  async get(who: Principal, program: Program, id: string): Promise<Plain<BeneficiaryView>> {
    const { db } = this.database;
    const isAsked = hasShownId(id, seesIdentities(who));
    const found = await firstRow<Person>(db, sql`${visiblePeople(who, program)} AND ${isAsked}`);
    if (!found) throw notFound('beneficiary');
    if (seesIdentities(who)) {
      await record(db, who, 'beneficiary.read', { programId: program.id, person: found.person });
    }
    return beneficiaryView(found, seesIdentities(who));
  }

  sites(who: Principal, program: Program): Promise<Plain<SiteView>[]> {
    return rows(
      this.database.db,
      sql`SELECT min(site) AS site, count(*) AS people,
                 count(*) FILTER (WHERE ${shownStatus(program, who.now)} = 'active') AS active
          FROM ${peopleOf(program.id)} b WHERE present AND ${atSitesOf(who, sql`site_key`)}
          GROUP BY site_key ORDER BY site_key`,
    );
  }
}
