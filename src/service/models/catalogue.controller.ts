import { Controller, Get } from '@nestjs/common';
import { DOMAINS, METHODS, PLANNERS } from '../../engine/catalogue.js';
import { MAX_STATES } from '../../engine/cohort/history.js';
import type { Learner } from '../../engine/contracts/learner.js';
import { Endpoint } from '../access/endpoint.js';
import {
  BooleanField,
  ChoiceField,
  Field,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';

const numberOrText = {
  schema: { oneOf: [{ type: 'number' }, { type: 'string' }] },
  expected: 'a number or text',
  accepts: (value: unknown) => typeof value === 'number' || typeof value === 'string',
};

class Described {
  @TextField() name!: string;
  @TextField() description!: string;
}

class MethodOption extends Described {
  @ChoiceField(['number', 'integer', 'choice']) kind!: string;
  @Field(numberOrText) default!: number | string;
  @NumberField({ optional: true }) min?: number;
  @NumberField({ optional: true }) max?: number;
  @TextField({ optional: true, list: true }) choices?: readonly string[];
}

class Method extends Described {
  @IntegerField() maxStates!: number;
  @ObjectField(MethodOption, { list: true }) options!: MethodOption[];
}

class Planner extends Method {
  @BooleanField({ about: "Keep it out of a newcomer's way." }) advanced!: boolean;
  @BooleanField({ about: 'It can choose among more actions than a call.' })
  severalActions!: boolean;
  @BooleanField({ about: 'It is trained with a model, and needs a new one when it is chosen.' })
  trained!: boolean;
  @BooleanField({ about: 'Without an active model, its lists are drawn at random.' })
  needsModel!: boolean;
}

class Catalogue {
  @ObjectField(Method, { list: true }) methods!: Method[];
  @ObjectField(Planner, { list: true }) planners!: Planner[];
  @ObjectField(Described, { list: true, about: "The papers' made-up worlds." })
  domains!: Described[];
}

function described(
  entry: Pick<Learner, 'name' | 'description' | 'options' | 'maxStates'>,
): Plain<Method> {
  const { name, description, options, maxStates = MAX_STATES } = entry;
  return {
    name,
    description,
    maxStates: Math.min(maxStates, MAX_STATES),
    options: Object.entries(options).map(([key, option]) => ({ name: key, ...option })),
  };
}

@Controller('catalogue')
export class CatalogueController {
  @Get()
  @Endpoint({
    summary: 'The methods and planners, with their options',
    roles: ['coordinator', 'analyst'],
    reach: 'no_site',
    answer: Catalogue,
  })
  getCatalogue(): Plain<Catalogue> {
    return {
      methods: METHODS.map(described),
      planners: PLANNERS.map((planner) => ({
        ...described(planner),
        advanced: planner.advanced ?? false,
        severalActions: planner.severalActions ?? false,
        trained: planner.train !== undefined,
        needsModel: planner.needs.length > 0,
      })),
      domains: DOMAINS.map(({ name, description }) => ({ name, description })),
    };
  }
}
