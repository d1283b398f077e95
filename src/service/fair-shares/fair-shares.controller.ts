import { Body, Controller, Get, Patch } from '@nestjs/common';
import { checkRotaSize } from '../../engine/selection/rota/rota.js';
import { someOf } from '../../engine/selection/shares/report.js';
import { levelOf } from '../../files/cells/text.js';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import { coversSite } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { checkColumn, columnsOf, levelsIn } from '../beneficiaries/columns.js';
import { CallList } from '../listings/call-list.entity.js';
import { Database } from '../platform/database/database.js';
import type { Db } from '../platform/database/sql.js';
import { checkField, invalid, invalidFields } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { ListSharesView, ProgramShareRules, ShareRulesChange } from './fair-shares.dto.js';
import { ListShares, ProgramShares } from './fair-shares.entity.js';
import type { ShareRules } from './fair-shares.entity.js';
import { conflictsIn, shareRulesOf } from './rules.js';

function checkKnown(field: string, names: readonly string[], levels: ReadonlySet<string>): void {
  const unknown = names.filter((name) => !levels.has(levelOf(name)));
  if (unknown.length === 0) return;
  const known = someOf([...levels].sort()) || 'none yet';
  throw invalid(field, `names ${someOf(unknown)}, where nobody is. The register has ${known}`);
}

/** Names are checked only when they are given, so that a site that has emptied blocks nothing. */
async function checkChange(
  tx: Db,
  program: Program,
  rules: ShareRules,
  change: Partial<ShareRules>,
): Promise<void> {
  const { groupBy, groups, routes, teams } = rules;
  const levels = await levelsIn(tx, program.id, groupBy);
  if (change.groupBy && groupBy !== 'site') await checkColumn(tx, program.id, levels, 'groupBy');
  if (change.groups ?? change.groupBy) {
    checkKnown(
      'groups',
      groups.map(({ name }) => name),
      levels,
    );
  }
  if (change.routes) {
    const empty = routes.find(({ sites }) => sites.length === 0);
    if (empty) throw invalid('routes', `gives ${empty.name} no site`);
    checkKnown(
      'routes',
      routes.flatMap(({ sites }) => sites),
      await levelsIn(tx, program.id, 'site'),
    );
  }
  checkField('routes', () => {
    checkRotaSize(routes.length, teams);
  });
  const faults = conflictsIn(rules, program.settings, levels, change);
  if (faults.length > 0) throw invalidFields(faults);
}

@Controller()
export class FairSharesController {
  constructor(private readonly database: Database) {}

  @Get('programs/:id/fair-shares')
  @Endpoint({
    summary: 'How the calls are divided: floors, caps, the longest wait and routes',
    roles: ['coordinator', 'analyst'],
    of: Program,
    reach: 'no_site',
    answer: ProgramShareRules,
  })
  async getFairShares(@InProgram() { id, settings }: Program): Promise<Plain<ProgramShareRules>> {
    const { db } = this.database;
    const rules = await shareRulesOf(db, id);
    const faults = conflictsIn(rules, settings, await levelsIn(db, id, rules.groupBy));
    const warnings = faults.map(({ field, message }) => `The setting "${field}" ${message}.`);
    return { ...rules, columns: await columnsOf(db, id), warnings };
  }

  @Patch('programs/:id/fair-shares')
  @Endpoint({
    summary: 'Change how the calls are divided, from the next list on',
    roles: ['coordinator'],
    of: Program,
    reach: 'all_sites',
    answer: ProgramShareRules,
  })
  async updateFairShares(
    @Who() who: Principal,
    @InProgram() { id: programId }: Program,
    @Body() change: ShareRulesChange,
  ): Promise<Plain<ProgramShareRules>> {
    const program = await this.database.transaction(async (tx) => {
      const locked = await lockProgram(tx, programId);
      const rules = Object.assign({}, await shareRulesOf(tx, programId), change);
      await checkChange(tx, locked, rules, change);
      await tx.save(ProgramShares, { programId, rules });
      await record(tx, who, 'program.fair_shares_set', { programId, details: change });
      return locked;
    });
    return this.getFairShares(program);
  }

  @Get('call-lists/:id/fair-shares')
  @Endpoint({
    summary: 'What fair shares did to a list, and what that costs in expected engagement',
    roles: ['coordinator', 'analyst'],
    of: CallList,
    reach: 'own_sites',
    answer: ListSharesView,
  })
  async getListShares(
    @Who() who: Principal,
    @Resource() { id: callListId }: CallList,
  ): Promise<Plain<ListSharesView>> {
    const kept = await this.database.db.findOneBy(ListShares, { callListId });
    if (!kept) return { report: null };
    const { rules, report } = kept;
    const theirs = ({ name }: { name: string }): boolean => coversSite(who, name);
    const groups = rules.groupBy === 'site' ? report.groups.filter(theirs) : report.groups;
    return { report: { ...report, rules, groups, sites: report.sites.filter(theirs) } };
  }
}
