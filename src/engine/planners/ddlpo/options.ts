import type { OptionValues, Options } from '../../contracts/options.js';
import type { Brief } from '../../contracts/planner.js';
import { CHOOSERS } from './act.js';

export const PPO_OPTIONS = {
  chooseBy: {
    kind: 'choice',
    default: 'knapsack',
    choices: CHOOSERS,
    description:
      "How it keeps the budget: by the actor's likeliest actions, a knapsack on the critic's values, or the critic's Whittle indices.",
  },
  epochs: {
    kind: 'integer',
    default: 60,
    min: 1,
    max: 2000,
    description: 'How many rounds of simulated practice it has.',
  },
  hiddenUnits: {
    kind: 'integer',
    default: 24,
    min: 4,
    max: 256,
    description: "The width of the actor's and the critic's two hidden layers.",
  },
  learningRate: {
    kind: 'number',
    default: 0.02,
    min: 0.0001,
    max: 0.1,
    description: 'The size of the first steps. Later ones are smaller.',
  },
} as const satisfies Options;

export function objectionToChooser({
  options,
  costs,
}: Brief<OptionValues<typeof PPO_OPTIONS>>): string | undefined {
  if (options.chooseBy !== 'whittle' || costs.length === 2) return undefined;
  return `chooseBy whittle plans one action, and the program has ${costs.length - 1}; set it to knapsack or probability`;
}
