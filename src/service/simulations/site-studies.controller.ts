import { Body, Controller, Get, HttpStatus, Post } from '@nestjs/common';
import { advisorNames } from '../../engine/workflows/sites/panel.js';
import { checkSeasons } from '../../engine/workflows/sites/seasons.js';
import type { Season } from '../../engine/workflows/sites/seasons.js';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { enqueue } from '../jobs/enqueue.js';
import type { JobKind } from '../jobs/job-kind.js';
import { AcceptedJob } from '../jobs/jobs.dto.js';
import { Database } from '../platform/database/database.js';
import { checkField, conflict } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { readPeriod } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { NewAdvisorStudy, WholeAdvisorStudy } from './advisors.dto.js';
import { NewSeasonStudy, WholeSeasonStudy } from './bad-seasons.dto.js';
import { NO_MODEL } from './simulation-kind.js';
import { Simulation } from './simulation.entity.js';
import { SIMULATORS, simulationView } from './simulations.dto.js';
import { advisorsJob, badSeasonsJob } from './site-studies.jobs.js';

const running = { ...SIMULATORS, of: Program, status: HttpStatus.ACCEPTED, answer: AcceptedJob };
const reading = { ...SIMULATORS, of: Simulation };

function seasonsIn({ seasons: given }: NewSeasonStudy, program: Program): Season[] | undefined {
  if (!given) return undefined;
  const read = (period: string | number): number => readPeriod(program, period, 'seasons').period;
  const seasons = given.map(({ name, from, to }) => ({ name, from: read(from), to: read(to) }));
  checkField('seasons', () => {
    checkSeasons(seasons);
  });
  return seasons;
}

@Controller()
export class SiteStudiesController {
  constructor(private readonly database: Database) {}

  @Post('programs/:id/season-studies')
  @Endpoint({
    summary: 'Divide the budget against the worst past season. The result is {simulationId}',
    ...running,
  })
  runSeasonStudy(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() order: NewSeasonStudy,
  ): Promise<Plain<AcceptedJob>> {
    return this.run(who, program, badSeasonsJob, { seasons: seasonsIn(order, program) });
  }

  @Get('season-studies/:id')
  @Endpoint({ summary: 'A proposed budget for each site', ...reading, answer: WholeSeasonStudy })
  getSeasonStudy(@Resource() simulation: Simulation): Plain<WholeSeasonStudy> {
    return { ...simulationView(simulation), figures: badSeasonsJob.figuresOf(simulation) };
  }

  @Post('programs/:id/advisor-studies')
  @Endpoint({
    summary: 'Find which planner each site should trust. The result is {simulationId}',
    ...running,
  })
  runAdvisorStudy(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Body() order: NewAdvisorStudy,
  ): Promise<Plain<AcceptedJob>> {
    const advisors = checkField('advisors', () => advisorNames(order.advisors));
    return this.run(who, program, advisorsJob, { advisors });
  }

  @Get('advisor-studies/:id')
  @Endpoint({ summary: 'The planner to trust at each site', ...reading, answer: WholeAdvisorStudy })
  getAdvisorStudy(@Resource() simulation: Simulation): Plain<WholeAdvisorStudy> {
    return { ...simulationView(simulation), figures: advisorsJob.figuresOf(simulation) };
  }

  private run<Order extends object>(
    who: Principal,
    { id, activeModelId }: Program,
    kind: JobKind<Order>,
    order: Order,
  ): Promise<Plain<AcceptedJob>> {
    if (activeModelId === null) throw conflict('no_model', NO_MODEL);
    return this.database.transaction((tx) => enqueue(tx, who, id, kind, order));
  }
}
