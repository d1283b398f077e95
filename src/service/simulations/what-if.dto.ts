import { DOMAINS, PLANNERS } from '../../engine/catalogue.js';
import { WHAT_IF_LIMITS } from '../../engine/workflows/what-if/settings.js';
import { Estimate } from '../models/report.dto.js';
import {
  BooleanField,
  ChoiceField,
  IntegerField,
  MapField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import { LARGEST_BUDGET } from '../programs/programs.dto.js';
import { SimulationView } from './simulations.dto.js';

const [list, nullable, optional] = [true, true, true];
const namesOf = (entries: readonly { name: string }[]): string[] => entries.map(({ name }) => name);

export class NewWhatIf {
  @ChoiceField(namesOf(PLANNERS), {
    list,
    optional,
    about: "By default, the program's and random.",
  })
  planners?: string[];
  @MapField(['number', 'string'], { optional, about: 'Keyed as planner.option.' })
  plannerOptions?: Record<string, number | string>;
  @IntegerField({
    ...{ min: 1, max: LARGEST_BUDGET, list, optional },
    about: 'By default, from half to twice the usual one.',
  })
  budgets?: number[];
  @IntegerField({ ...WHAT_IF_LIMITS.periods, optional, about: 'In each run.' }) periods?: number;
  @IntegerField({ ...WHAT_IF_LIMITS.runs, optional }) runs?: number;
  @IntegerField({ optional }) seed?: number;
  @ChoiceField(namesOf(DOMAINS), { optional, about: "A paper's, in place of the active model." })
  domain?: string;
  @IntegerField({ ...WHAT_IF_LIMITS.people, optional, about: 'In the domain.' }) people?: number;
}

class BudgetLevel {
  @IntegerField() budget!: number;
  @ObjectField(Estimate, { about: 'The mean reward over people and periods.' })
  engagement!: Estimate;
  @ObjectField(Estimate, { about: 'How many more are engaged in a period than with no calls.' })
  gain!: Estimate;
  @ObjectField(Estimate, { optional, about: 'The same, against the usual budget.' })
  overUsual?: Estimate;
}

class BudgetPoint extends BudgetLevel {
  @ObjectField(Estimate, { about: 'The gain against the point before.' }) step!: Estimate;
}

class BudgetCurve {
  @TextField() planner!: string;
  @ObjectField(BudgetPoint, { list }) points!: readonly BudgetPoint[];
  @ObjectField(BudgetLevel, {
    optional,
    about: 'The usual budget, whether or not it was asked for.',
  })
  usual?: BudgetLevel;
}

/** What `callplan simulate --json` writes. */
class WhatIfFigures {
  @BooleanField({ about: 'Always true.' }) simulated!: boolean;
  @TextField() verdict!: string;
  @TextField({ list }) warnings!: readonly string[];
  @TextField({ nullable }) domain!: string | null;
  @IntegerField() people!: number;
  @IntegerField({ about: 'How many were simulated to stand for them.' }) sample!: number;
  @ChoiceField(['week', 'period']) unit!: string;
  @IntegerField() periods!: number;
  @IntegerField() runs!: number;
  @IntegerField() seed!: number;
  @ObjectField(Estimate) withoutCalls!: Estimate;
  @ObjectField(BudgetCurve, { list }) curves!: readonly BudgetCurve[];
}

export class WholeWhatIf extends SimulationView {
  @ObjectField(WhatIfFigures) figures!: WhatIfFigures;
}
