import {
  Body,
  Controller,
  Get,
  HttpStatus,
  Post,
  Put,
  Query,
  StreamableFile,
} from '@nestjs/common';
import { Endpoint, InProgram, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { enqueue } from '../jobs/enqueue.js';
import { AcceptedJob } from '../jobs/jobs.dto.js';
import { Database } from '../platform/database/database.js';
import { newestFirst } from '../platform/database/paging.js';
import { rows, sql } from '../platform/database/sql.js';
import { PageOf, PageQuery, toPage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { lockProgram } from '../programs/lock.js';
import { checkPlanning, knownStateCount, withPlanner } from '../programs/planning.js';
import { Program } from '../programs/program.entity.js';
import { readFile } from '../storage/stored-files.js';
import { activate, checkModel } from './model-store.js';
import { ModelVersion } from './model-version.entity.js';
import { ActiveModel, checkOptions, ModelView, modelView, NewModel } from './models.dto.js';
import { trainingJob } from './training.job.js';
import type { Training } from './training.job.js';

const readers = ['coordinator', 'analyst'] as const;
const modelling = { roles: ['analyst'], of: Program, reach: 'all_sites' } as const;

@Controller()
export class ModelsController {
  constructor(private readonly database: Database) {}

  @Post('programs/:id/models')
  @Endpoint({
    summary: 'Train a model',
    ...modelling,
    status: HttpStatus.ACCEPTED,
    answer: AcceptedJob,
  })
  trainModel(
    @Who() who: Principal,
    @InProgram() { id, settings }: Program,
    @Body() training: NewModel,
  ): Promise<Plain<AcceptedJob>> {
    checkOptions(training);
    return this.database.transaction(async (tx) => {
      checkPlanning(withPlanner(settings, training), await knownStateCount(tx, id, settings));
      return enqueue<Training>(tx, who, id, trainingJob, training);
    });
  }

  @Get('programs/:id/models')
  @Endpoint({
    summary: 'Every version, newest first',
    roles: readers,
    of: Program,
    reach: 'no_site',
    answer: PageOf(ModelView),
  })
  async listModels(
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<ModelView>>> {
    const found = await rows<ModelVersion & { serial: number }>(
      this.database.db,
      sql`SELECT *, version AS serial FROM model_version
          WHERE program_id = ${program.id} AND ${newestFirst(query, sql`version`)}`,
    );
    return toPage(found, query, (model) => modelView(model, program));
  }

  @Get('models/:id')
  @Endpoint({
    summary: 'A model and its evidence',
    roles: readers,
    of: ModelVersion,
    reach: 'no_site',
    answer: ModelView,
  })
  getModel(@Resource() model: ModelVersion, @InProgram() program: Program): Plain<ModelView> {
    return modelView(model, program);
  }

  @Get('models/:id/file')
  @Endpoint({
    summary: 'The saved model, for the command line or the library',
    roles: ['analyst'],
    of: ModelVersion,
    reach: 'no_site',
    answer: ['application/octet-stream'],
  })
  downloadModel(@Resource() { fileId: id, size, version }: ModelVersion): StreamableFile {
    const disposition = `attachment; filename="model-${version}.json"`;
    return new StreamableFile(readFile(this.database.db, { id, size }), {
      disposition,
      length: size,
    });
  }

  @Put('programs/:id/active-model')
  @Endpoint({ summary: 'Activate a model, new or earlier', ...modelling, answer: ActiveModel })
  setActiveModel(
    @Who() who: Principal,
    @InProgram() { id: programId }: Program,
    @Body() { modelId }: ActiveModel,
  ): Promise<Plain<ActiveModel>> {
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      await checkModel(tx, programId, modelId, 'modelId');
      await activate(tx, who, program, modelId);
      return { modelId };
    });
  }
}
