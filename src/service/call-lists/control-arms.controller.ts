import { Body, Controller, Get, Put } from '@nestjs/common';
import type { OnModuleInit } from '@nestjs/common';
import {
  checkNamedControls,
  controlQuestion,
  distinctArms,
  isControlArm,
} from '../../engine/validity/control-arms.js';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { recheck } from '../callable/recheck.js';
import { trialArmsOf } from '../listings/control-arms.js';
import { Database } from '../platform/database/database.js';
import { TextField } from '../platform/http/fields.js';
import { checkField, conflict } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { ProgramsService } from '../programs/programs.service.js';
import { controlRuleOf } from '../programs/settings.js';

const list = true;

class ControlArmsAnswer {
  @TextField({ list, about: 'Empty if no arm is kept from calls.' }) controlArms!: string[];
}

class ControlArmsView {
  @TextField({ list, about: "The values of the people's trial_arm." }) trialArms!: string[];
  @TextField({ list, about: 'Those of them that are never listed.' }) controlArms!: string[];
  @TextField({ nullable: true, about: 'No list is made until it is answered.' })
  question!: string | null;
}

function viewOf(arms: readonly string[], { settings }: Program): Plain<ControlArmsView> {
  const rule = controlRuleOf(settings);
  const trialArms = distinctArms(arms, rule);
  const controlArms = trialArms.filter((arm) => isControlArm(arm, rule));
  return { trialArms, controlArms, question: controlQuestion(arms, rule) ?? null };
}

const staff = { roles: ['coordinator', 'analyst'], of: Program, answer: ControlArmsView } as const;

@Controller('programs/:id/control-arms')
export class ControlArmsController implements OnModuleInit {
  constructor(
    private readonly programs: ProgramsService,
    private readonly database: Database,
  ) {}

  onModuleInit(): void {
    this.programs.followers.push(async (tx, { now }, { program }) => {
      await recheck(tx, program.id, now);
      return undefined;
    });
  }

  @Get()
  @Endpoint({
    summary: "The register's trial arms, and which are kept from calls",
    ...staff,
    reach: 'no_site',
  })
  async getControlArms(@InProgram() program: Program): Promise<Plain<ControlArmsView>> {
    return viewOf(await trialArmsOf(this.database.db, program.id), program);
  }

  @Put()
  @Endpoint({
    summary: 'Say which arm is the control, if none is known',
    ...staff,
    reach: 'all_sites',
  })
  async setControlArms(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() { controlArms }: ControlArmsAnswer,
  ): Promise<Plain<ControlArmsView>> {
    const arms = await trialArmsOf(this.database.db, program.id);
    if (who.role !== 'admin' && viewOf(arms, program).question === null) {
      throw conflict('already_answered', 'It is settled, and only an admin can change it.');
    }
    checkField('controlArms', () => {
      checkNamedControls(arms, controlRuleOf({ controlArms }));
    });
    return viewOf(arms, await this.programs.update(who, program.id, { controlArms }));
  }
}
