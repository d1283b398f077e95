import { PLANNERS } from '../../engine/catalogue.js';
import { LEARNERS_OF_ADVICE } from '../../engine/workflows/sites/picks.js';
import { Estimate } from '../models/report.dto.js';
import {
  BooleanField,
  ChoiceField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import { SimulationView } from './simulations.dto.js';

const [list, nullable, optional] = [true, true, true];
const PLANNER_NAMES = PLANNERS.map(({ name }) => name);

export class NewAdvisorStudy {
  @ChoiceField(PLANNER_NAMES, {
    list,
    optional,
    about: 'To compare with whittle. By default, the baselines.',
  })
  advisors?: string[];
}

class AdvisorAtSite {
  @TextField() advisor!: string;
  @ChoiceField(LEARNERS_OF_ADVICE, { list }) pickedBy!: readonly string[];
  @NumberField({ about: 'The engaged periods that one of its calls adds, in simulation.' })
  simulatedWorth!: number;
  @ObjectField(Estimate, {
    nullable,
    about: "On held-out people: what a call adds next period, less what one of whittle's does.",
  })
  gain!: Estimate | null;
}

class SiteAdvice {
  @TextField() site!: string;
  @IntegerField() people!: number;
  @IntegerField() heldOutCalls!: number;
  @TextField({ about: 'Whittle, unless a pick is shown to beat it.' }) trusted!: string;
  @ObjectField(AdvisorAtSite, { list }) advisors!: readonly AdvisorAtSite[];
}

class MethodPicks {
  @ChoiceField(LEARNERS_OF_ADVICE) method!: string;
  @IntegerField({ about: 'The sites at which it would leave whittle.' }) departures!: number;
  @ObjectField(Estimate, { nullable, about: 'On held-out people, if every site took its pick.' })
  gain!: Estimate | null;
}

class AdvisorFigures {
  @BooleanField({ about: 'Always true: the picks come from a simulation.' }) simulated!: boolean;
  @TextField() verdict!: string;
  @TextField({ list }) warnings!: readonly string[];
  @NumberField({ about: "The share of a site's ranking that was taken as a list." }) depth!: number;
  @ObjectField(SiteAdvice, { list }) sites!: readonly SiteAdvice[];
  @ObjectField(MethodPicks, { list }) methods!: readonly MethodPicks[];
}

export class WholeAdvisorStudy extends SimulationView {
  @ObjectField(AdvisorFigures) figures!: AdvisorFigures;
}
