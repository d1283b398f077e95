import { Controller, Get } from '@nestjs/common';
import { Endpoint, Resource, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { CallList } from '../listings/call-list.entity.js';
import { Database } from '../platform/database/database.js';
import type { Plain } from '../platform/plain.js';
import { printedSheets } from './printed-rows.js';
import { PrintedSheets } from './sheets.dto.js';

@Controller()
export class SheetsController {
  constructor(private readonly database: Database) {}

  @Get('call-lists/:id/sheets')
  @Endpoint({
    summary: 'The rows that have been printed or exported for each caller',
    roles: ['coordinator'],
    of: CallList,
    reach: 'own_sites',
    answer: PrintedSheets,
  })
  async listSheets(
    @Who() who: Principal,
    @Resource() list: CallList,
  ): Promise<Plain<PrintedSheets>> {
    return { sheets: await printedSheets(this.database.db, who, list) };
  }
}
