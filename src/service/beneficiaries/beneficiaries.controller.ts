import { Controller, Get, Param, Query } from '@nestjs/common';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { PageOf, PageQuery, slicePage } from '../platform/http/pages.js';
import type { Page } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { Program } from '../programs/program.entity.js';
import { BeneficiaryQuery, BeneficiaryView, SiteView } from './beneficiaries.dto.js';
import { BeneficiariesService } from './beneficiaries.service.js';

const reading = { roles: ['coordinator', 'analyst'], of: Program, reach: 'own_sites' } as const;

@Controller('programs/:id')
export class BeneficiariesController {
  constructor(private readonly beneficiaries: BeneficiariesService) {}

  @Get('beneficiaries')
  @Endpoint({ summary: 'Search the people', ...reading, answer: PageOf(BeneficiaryView) })
  listBeneficiaries(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Query() query: BeneficiaryQuery,
  ): Promise<Page<Plain<BeneficiaryView>>> {
    return this.beneficiaries.search(who, program, query);
  }

  @Get('beneficiaries/:beneficiaryId')
  @Endpoint({ summary: 'One person', ...reading, answer: BeneficiaryView })
  getBeneficiary(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Param('beneficiaryId') beneficiaryId: string,
  ): Promise<Plain<BeneficiaryView>> {
    return this.beneficiaries.get(who, program, beneficiaryId);
  }

  @Get('sites')
  @Endpoint({ summary: 'The sites, and their numbers', ...reading, answer: PageOf(SiteView) })
  async listSites(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Query() query: PageQuery,
  ): Promise<Page<Plain<SiteView>>> {
    return slicePage(await this.beneficiaries.sites(who, program), query);
  }
}
