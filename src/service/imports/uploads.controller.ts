import { Body, Controller, HttpStatus, Post, Query, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { Request } from 'express';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { Config } from '../platform/config.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import {
  BeneficiaryBatch,
  beneficiaryColumns,
  HistoryBatch,
  historyColumns,
} from './batches.dto.js';
import { AcceptedImport, ImportOptions, ImportQuery } from './imports.dto.js';
import { ImportsService } from './imports.service.js';
import { batchOf, uploadOf } from './upload.js';

const uploading = {
  roles: ['coordinator'],
  of: Program,
  reach: 'own_sites',
  status: HttpStatus.ACCEPTED,
  answer: AcceptedImport,
} as const;

@Controller('programs/:id/imports')
export class UploadsController {
  constructor(
    private readonly imports: ImportsService,
    private readonly config: Config,
  ) {}

  @Post()
  @Endpoint({
    summary: 'Import a file, sent as the field "file" or as the whole body',
    ...uploading,
  })
  @ApiConsumes('multipart/form-data')
  @ApiBody({
    schema: {
      type: 'object',
      required: ['file'],
      properties: { file: { type: 'string', format: 'binary' } },
    },
  })
  createImport(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Query() query: ImportQuery,
    @Req() request: Request,
  ): Promise<Plain<AcceptedImport>> {
    return this.imports.accept(who, id, query, uploadOf(request, this.config.maxUploadBytes));
  }

  @Post('beneficiaries')
  @Endpoint({ summary: 'Import a batch of people', ...uploading })
  importBeneficiaryBatch(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Query() options: ImportOptions,
    @Body() batch: BeneficiaryBatch,
  ): Promise<Plain<AcceptedImport>> {
    const query = Object.assign(options, { kind: 'beneficiaries' } as const);
    return this.imports.accept(who, id, query, batchOf(beneficiaryColumns(batch)));
  }

  @Post('history')
  @Endpoint({ summary: 'Import a batch of history', ...uploading })
  importHistoryBatch(
    @Who() who: Principal,
    @InProgram() { id }: Program,
    @Query() options: ImportOptions,
    @Body() batch: HistoryBatch,
  ): Promise<Plain<AcceptedImport>> {
    const query = Object.assign(options, { kind: 'history' } as const);
    return this.imports.accept(who, id, query, batchOf(historyColumns(batch)));
  }
}
