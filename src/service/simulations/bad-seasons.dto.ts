import { SPLITS } from '../../engine/workflows/bad-seasons.js';
import { Estimate } from '../models/report.dto.js';
import {
  BooleanField,
  ChoiceField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { PeriodField } from '../programs/calendar.js';
import { SimulationView } from './simulations.dto.js';

const [list, optional] = [true, true];

class NewSeason {
  @TextField() name!: string;
  @PeriodField({ about: 'The period of its first list.' }) from!: string | number;
  @PeriodField({ about: 'The period of its last.' }) to!: string | number;
}

export class NewSeasonStudy {
  @ObjectField(NewSeason, {
    list,
    optional,
    about: 'By default, three equal stretches of the history.',
  })
  seasons?: Plain<NewSeason>[];
}

class StudiedSeason {
  @TextField() name!: string;
  @TextField() from!: string;
  @TextField() to!: string;
  @IntegerField({ about: 'The logged calls that it was read from.' }) calls!: number;
}

class ProposedBudget {
  @TextField() site!: string;
  @IntegerField({ about: 'Those who can be called.' }) people!: number;
  @NumberField({ about: 'Its mean calls in a period, under the present settings.' })
  present!: number;
  @IntegerField() proposed!: number;
}

/** Figures are the engaged periods that one period's calls add, with later ones discounted. */
class JudgedSplit {
  @ChoiceField(SPLITS) method!: (typeof SPLITS)[number];
  @NumberField({ list, about: 'In the order of the sites.' }) budgets!: readonly number[];
  @ObjectField(Estimate, { list, about: "The engaged periods that a period's calls add." })
  bySeason!: readonly Estimate[];
  @ObjectField(Estimate) worst!: Estimate;
  @ObjectField(Estimate) average!: Estimate;
  @ObjectField(Estimate, { about: "Its worst case less the present split's." }) gain!: Estimate;
}

class SeasonFigures {
  @BooleanField({ about: 'Always true.' }) simulated!: boolean;
  @TextField() verdict!: string;
  @TextField({ list }) warnings!: readonly string[];
  @BooleanField({ about: 'The proposal is shown to beat the present split.' })
  recommended!: boolean;
  @ChoiceField(SPLITS, { about: 'Whose split is proposed.' }) proposal!: (typeof SPLITS)[number];
  @IntegerField() budget!: number;
  @IntegerField({ about: 'For people at no listed site.' }) keptBack!: number;
  @ObjectField(ProposedBudget, { list }) sites!: readonly ProposedBudget[];
  @ObjectField(StudiedSeason, { list }) seasons!: readonly StudiedSeason[];
  @ObjectField(JudgedSplit, { list }) splits!: readonly JudgedSplit[];
}

export class WholeSeasonStudy extends SimulationView {
  @ObjectField(SeasonFigures) figures!: SeasonFigures;
}
