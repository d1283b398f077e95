import { Controller, Get, Query, StreamableFile } from '@nestjs/common';
import { madeUpProgram } from '../../engine/simulation/made-up-program.js';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import type { Principal } from '../access/principal.js';
import { beneficiariesFile, historyFile } from '../demo/made-up-files.js';
import { ChoiceField } from '../platform/http/fields.js';
import { currentWeek, weeksOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';

const DESIGN = { people: 800, weeks: 12, callShare: 0.15, gaps: 0.02 };
const SAMPLES = { beneficiaries: beneficiariesFile, history: historyFile };

class SampleQuery {
  @ChoiceField(Object.keys(SAMPLES)) kind!: keyof typeof SAMPLES;
}

@Controller('programs/:id/sample-file')
export class SamplesController {
  @Get()
  @Endpoint({
    summary: 'A file of made-up people to try an import with. Its history ends last week',
    roles: ['coordinator'],
    of: Program,
    reach: 'no_site',
    answer: ['text/csv'],
  })
  getSampleFile(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Query() { kind }: SampleQuery,
  ): StreamableFile {
    const { cohort } = madeUpProgram({ ...DESIGN, lastWeek: currentWeek(program, who.now) - 1 });
    const text = SAMPLES[kind]({ ...cohort, calendar: weeksOf(program) });
    return new StreamableFile(Buffer.from(text), {
      type: 'text/csv; charset=utf-8',
      disposition: `attachment; filename="made-up-${kind}.csv"`,
    });
  }
}
