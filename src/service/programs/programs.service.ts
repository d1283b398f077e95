import { Injectable } from '@nestjs/common';
import { actionSettings } from '../../engine/contracts/actions.js';
import { usualPlanner } from '../../engine/workflows/planner-choice.js';
import { checkThresholds } from '../../files/logs/states.js';
import type { Actor } from '../access/principal.js';
import { newSecret } from '../access/secrets.js';
import { record } from '../activity/record.js';
import { Database } from '../platform/database/database.js';
import { exists, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { checkField, conflict } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { checkBudget } from './budgets.js';
import { lockProgram } from './lock.js';
import {
  checkActionsStay,
  checkPlanning,
  checkTrialsGoOn,
  knownStateCount,
  withPlanner,
} from './planning.js';
import { Program } from './program.entity.js';
import type { NewProgram, ProgramChange } from './programs.dto.js';
import { DEFAULT_SETTINGS } from './settings.js';
import type { Settings } from './settings.js';

function checkSettings(settings: Settings): void {
  checkBudget(settings);
  checkField('thresholds', () => {
    checkThresholds(settings.thresholds, 'It');
  });
}

/** Refuses the changes that would give stored history another meaning. */
async function checkAgainstData(tx: Db, program: Program, settings: Settings): Promise<void> {
  if (settings.weekStart !== program.settings.weekStart && program.periods === 'weeks') {
    const detail =
      'The week cannot start on another day once there is history, a list or a budget.';
    throw conflict('has_data', detail, 'weekStart');
  }
  const sameThresholds = String(settings.thresholds) === String(program.settings.thresholds);
  if (!sameThresholds && program.listenedBefore !== null) {
    const detail = 'Listening logs were imported under other thresholds. Revert them first.';
    throw conflict('has_data', detail, 'thresholds');
  }
  const higherState = sql`SELECT FROM period_summary
                          WHERE program_id = ${program.id} AND top_state >= ${settings.stateCount}`;
  if (await exists(tx, higherState)) {
    throw conflict('has_data', 'The history has a state beyond that count.', 'stateCount');
  }
}

/** New settings, as they are being saved. */
export interface SettingsChange {
  readonly program: Program;
  readonly before: Settings;
  readonly given: Partial<Settings>;
}

/** It runs in the change's transaction, and may return what to wait for once that has landed. */
type Follower = (
  tx: Db,
  actor: Actor,
  change: SettingsChange,
) => Promise<(() => Promise<void>) | undefined>;

@Injectable()
export class ProgramsService {
  /** What the features that build on programs do about new settings. */
  readonly followers: Follower[] = [];

  constructor(private readonly database: Database) {}

  create(actor: Actor, { name, ...given }: Plain<NewProgram>): Promise<Program> {
    const planner = usualPlanner(actionSettings(given.otherActions).costs).name;
    const settings = { ...DEFAULT_SETTINGS, planner, ...given };
    checkSettings(settings);
    checkPlanning(settings, settings.stateCount ?? undefined);
    return this.database.transaction(async (tx) => {
      const hasTimeZone = given.timeZone !== undefined;
      const fresh = { name, settings, hasTimeZone, secret: newSecret(), createdAt: actor.now };
      const { id } = await tx.save(tx.create(Program, fresh));
      await record(tx, actor, 'program.created', { programId: id, details: settings });
      return tx.findOneByOrFail(Program, { id });
    });
  }

  async update(actor: Actor, id: string, change: Plain<ProgramChange>): Promise<Program> {
    const { changed, waits } = await this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, id);
      const { name = program.name, ...given } = change;
      const settings = { ...withPlanner(program.settings, given), ...given };
      checkSettings(settings);
      checkPlanning(settings, await knownStateCount(tx, id, settings));
      await checkActionsStay(tx, program, settings);
      await checkTrialsGoOn(tx, program, settings);
      await checkAgainstData(tx, program, settings);
      const hasTimeZone = program.hasTimeZone || given.timeZone !== undefined;
      const fields = { name, settings, hasTimeZone };
      await tx.update(Program, { id }, fields);
      await record(tx, actor, 'program.changed', { programId: id, details: change });
      const before = program.settings;
      Object.assign(program, fields);
      const left = [];
      for (const follow of this.followers)
        left.push(await follow(tx, actor, { program, before, given }));
      return { changed: program, waits: left };
    });
    for (const wait of waits) await wait?.();
    return changed;
  }
}
