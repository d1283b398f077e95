import { PartialType } from '@nestjs/swagger';
import { SPLITS } from '../../engine/selection/shares/shares.js';
import type { Split } from '../../engine/selection/shares/shares.js';
import {
  BooleanField,
  ChoiceField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { LARGEST_BUDGET } from '../programs/programs.dto.js';

const optional = true;
const nullable = true;
const list = true;
const calls = { min: 0, max: LARGEST_BUDGET };
const LONGEST_WAIT = 156;

class GroupLimits {
  @TextField() name!: string;
  @IntegerField({ ...calls, optional }) floor?: number;
  @IntegerField({ ...calls, optional }) cap?: number;
}

class VisitRoute {
  @TextField() name!: string;
  @TextField({ list }) sites!: readonly string[];
}

export class ShareRules {
  @TextField({ about: '"site", or another column of the register.' }) groupBy!: string;
  @ChoiceField(SPLITS, { about: 'Who gets the calls that floors and the longest wait leave.' })
  split!: Split;
  @IntegerField({ ...calls, about: 'The fewest calls for each group.' }) floor!: number;
  @IntegerField({ ...calls, nullable, about: 'The most calls for each group.' })
  cap!: number | null;
  @ObjectField(GroupLimits, { list, about: 'Those with a floor or a cap of their own.' })
  groups!: readonly Plain<GroupLimits>[];
  @IntegerField({
    ...{ min: 1, max: LONGEST_WAIT, nullable },
    about: 'The most periods from one listing of an eligible person to the next.',
  })
  longestWait!: number | null;
  @ObjectField(VisitRoute, { list, about: 'Their sites are listed only when a team comes by.' })
  routes!: readonly Plain<VisitRoute>[];
  @IntegerField({ min: 1, max: 1000, about: 'How many routes are travelled in a period.' })
  teams!: number;
}

export class ShareRulesChange extends PartialType(ShareRules, { skipNullProperties: false }) {}

export class ProgramShareRules extends ShareRules {
  @TextField({ list, about: 'The other columns that the register has.' }) columns!: string[];
  @TextField({ list, about: "Conflicts with the program's settings as they are now." })
  warnings!: string[];
}

class Engaged {
  @NumberField() noCalls!: number;
  @NumberField({ about: 'Under the list that would be made without fair shares.' }) plain!: number;
  @NumberField() fair!: number;
}

class Share {
  @IntegerField({ about: 'Active, and not finished.' }) people!: number;
  @IntegerField() calls!: number;
  @IntegerField({ about: 'Without fair shares.' }) plainCalls!: number;
  @IntegerField({ about: 'Listed to keep the longest wait.' }) due!: number;
  @IntegerField({ about: 'At or past the longest wait, and not listed.' }) overdue!: number;
  @ObjectField(Engaged, {
    nullable,
    about: "How many the model expects to engage in the list's period. Null without a model.",
  })
  engaged!: Plain<Engaged> | null;
}

class GroupShare extends Share {
  @TextField() name!: string;
}

class RouteTurn {
  @TextField() name!: string;
  @NumberField({ about: 'Of a visit in a period.' }) chance!: number;
  @BooleanField({ about: "In the list's period." }) visited!: boolean;
}

class SiteTurn extends RouteTurn {
  @NumberField({ about: 'How many people were not listening when last seen.' }) need!: number;
}

class SharesReport {
  @ObjectField(ShareRules, { about: 'Those under which the list was drawn.' })
  rules!: Plain<ShareRules>;
  @ObjectField(Share) total!: Plain<Share>;
  @ObjectField(GroupShare, { list }) groups!: readonly Plain<GroupShare>[];
  @BooleanField({ about: 'Whether held-out data showed that calls help.' }) callsHelp!: boolean;
  @ObjectField(RouteTurn, { list }) routes!: readonly Plain<RouteTurn>[];
  @ObjectField(SiteTurn, { list }) sites!: readonly Plain<SiteTurn>[];
}

export class ListSharesView {
  @ObjectField(SharesReport, { nullable, about: 'Null if it was drawn without fair shares.' })
  report!: Plain<SharesReport> | null;
}
