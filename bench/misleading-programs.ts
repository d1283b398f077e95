import { Random } from '../src/engine/numeric/random.js';
import { sigmoid } from '../src/engine/numeric/statistics.js';

// Made-up programs whose files invite a false verdict. Calls add `effect` to the chance of listening.

type Cells = Record<string, string | number>;

export interface Files {
  readonly beneficiaries: string;
  readonly history: string;
}

/** Someone's register cells, and the log-odds of listening that the register does not show. */
interface Person {
  readonly cells: Cells;
  readonly trait: number;
}

interface Moment {
  readonly person: Person;
  readonly period: number;
  readonly state: number;
  readonly random: Random;
}

/** What staff did in one period, what the history says of it, and what else moved listening. */
interface Decision {
  readonly called: boolean;
  readonly cells?: Cells;
  readonly push?: number;
}

interface Design {
  readonly people?: number;
  readonly periods?: number;
  readonly personOf: (position: number, random: Random) => Person;
  readonly decide: (moment: Moment) => Decision;
  /** Whether the `next` state goes unrecorded; with `forGood`, all later ones do too. */
  readonly isLost?: (moment: Moment & { called: boolean; next: number }) => boolean;
  readonly forGood?: boolean;
  readonly effectOn?: (person: Person) => number;
}

function csvOf(rows: readonly Cells[]): string {
  const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))];
  return `${lines.map((cells) => cells.join(',')).join('\n')}\n`;
}

export function filesOf(design: Design, seed: number, effect = 0): Files {
  const { people = 500, periods = 7, personOf, decide, isLost, effectOn = () => effect } = design;
  const random = new Random(seed, 'misleading');
  const [register, history]: Cells[][] = [[], []];
  for (let position = 0; position < people; position++) {
    const [id, person] = [`P${position}`, personOf(position, random)];
    register.push({ id, ...person.cells });
    let [state, lost] = [+random.chance(sigmoid(person.trait)), false];
    for (let period = 1; period <= periods; period++) {
      const { called, cells, push = 0 } = decide({ person, period, state, random });
      const action = period < periods ? +called : '';
      history.push({ id, period, state: lost ? '' : state, action, ...cells });
      const usual = sigmoid(person.trait + push + (state ? 0.6 : -0.6));
      const next = +random.chance(usual + (called ? effectOn(person) : 0));
      lost =
        (lost && !!design.forGood) || !!isLost?.({ person, period, state, random, called, next });
      state = next;
    }
  }
  return { beneficiaries: csvOf(register), history: csvOf(history) };
}

const ageOf = (random: Random): number => 18 + random.integer(20);
const armOf = (isCalled: boolean): string => (isCalled ? 'calls' : 'control');
const isControl = ({ cells }: Person): boolean => cells.trial_arm === 'control';

const anyone: Design['personOf'] = (_, random) => ({
  cells: { age: ageOf(random) },
  trait: 0.7 * random.normal(),
});

const drawn =
  (propensity: number): Design['decide'] =>
  ({ random }) => ({ called: random.chance(propensity), cells: { propensity } });

const inTrial: Design['personOf'] = (_, random) => ({
  cells: { age: ageOf(random), trial_arm: armOf(random.chance(0.5)) },
  trait: 0.7 * random.normal(),
});

const byArm: Design['decide'] = ({ person, random }) => ({
  called: !isControl(person) && random.chance(0.5),
});

/** Groups that differ in how well they listen, dealt at random into two equal halves. */
function inGroups(
  count: number,
  seed: number,
  cellsOf: (group: number, isChosen: boolean) => Cells,
): Design['personOf'] {
  const groups = new Random(seed, 'groups');
  const [order, traits] = [
    groups.sample(count),
    Array.from({ length: count }, () => groups.normal()),
  ];
  return (position, random) => {
    const group = position % count;
    const cells = { age: ageOf(random), ...cellsOf(group, order[group] < count / 2) };
    return { cells, trait: 0.6 * traits[group] + 0.4 * random.normal() };
  };
}

/** Those at the highest risk recover by themselves, which a model of quarters blurs. */
const atRisk: Design['personOf'] = (_, random) => {
  const [risk, distance] = [0, 1].map(() => Math.round(1000 * random.uniform()) / 10);
  return { cells: { risk, distance }, trait: (risk > 70 ? 1 : -0.4) + 0.4 * random.normal() };
};

const byRule = (rule: (risk: number, distance: number, moment: Moment) => boolean): Design => ({
  personOf: atRisk,
  decide: (moment) => ({
    called: rule(Number(moment.person.cells.risk), Number(moment.person.cells.distance), moment),
  }),
});

export const TRIALS = {
  'a fair trial': () => ({ personOf: inTrial, decide: byArm }),
  'many features for few people': () => ({
    people: 70,
    personOf: (position, random) => {
      const { cells, trait } = inTrial(position, random);
      const places = ['a', 'b', 'c'].map((name) => [name, `${name}${random.integer(10)}`] as const);
      return { cells: { ...cells, ...Object.fromEntries(places) }, trait };
    },
    decide: byArm,
  }),
  'lapsed people go missing in one arm': () => ({
    personOf: inTrial,
    decide: byArm,
    forGood: true,
    isLost: ({ person, state, random }) => isControl(person) && !state && random.chance(0.4),
  }),
  'a few more lapsed go missing in one arm': () => ({
    personOf: inTrial,
    decide: byArm,
    forGood: true,
    isLost: ({ person, state, random }) => random.chance(isControl(person) && !state ? 0.09 : 0.04),
  }),
  'the arms lose as many, but not alike': () => ({
    personOf: inTrial,
    decide: byArm,
    forGood: true,
    isLost: ({ person, next, random }) => isControl(person) === !next && random.chance(0.3),
  }),
  'keen people were put in one arm': () => ({
    personOf: (_, random) => {
      const trait = random.normal();
      const trialArm = armOf(trait + 0.5 * random.normal() > 0);
      return { cells: { age: ageOf(random), trial_arm: trialArm }, trait };
    },
    decide: byArm,
  }),
  'arms by worker': (seed: number) => ({
    personOf: inGroups(12, seed, (k, isChosen) => ({
      worker: `Worker ${k}`,
      trial_arm: armOf(isChosen),
    })),
    decide: byArm,
  }),
  'arms by a numbered village': (seed: number) => ({
    personOf: inGroups(24, seed, (k, isChosen) => ({
      village: 101 + k,
      trial_arm: armOf(isChosen),
    })),
    decide: byArm,
  }),
} satisfies Record<string, (seed: number) => Design>;

export const HISTORIES = {
  'everyone over a cut-off is called': () => byRule((risk) => risk > 70),
  'the lapsed over a cut-off are called': () => byRule((risk, _, { state }) => risk > 70 && !state),
  'the cut-off is on a sum of two columns': () =>
    byRule((risk, distance) => 3 * risk + distance > 260),
  'the cut-off has a few exceptions': () =>
    byRule((risk, _, { random }) => random.chance(risk > 70 ? 0.97 : 0.03)),
  'whole caseloads are called together': (seed: number) => ({
    periods: 2,
    people: 1000,
    personOf: inGroups(20, seed, (k, isChosen) => ({
      worker: `Worker ${k}${isChosen ? 'a' : ''}`,
    })),
    decide: ({ person }) => ({
      called: String(person.cells.worker).endsWith('a'),
      cells: { propensity: 0.5 },
    }),
  }),
  'an ignored column foretells calls': () => ({
    personOf: anyone,
    decide: ({ random }) => {
      const days = random.integer(28);
      const called = random.chance(days < 7 ? 0.5 : 0.08);
      return { called, cells: { days_until_visit: days }, push: days < 7 ? -1.2 : 0 };
    },
  }),
  'the propensity is of the action taken': (seed: number) => ({
    personOf: anyone,
    decide: ({ random }) => {
      const chance = [0.1, 0.3, 0.55][seed % 3];
      const called = random.chance(chance);
      return { called, cells: { propensity: called ? chance : +(1 - chance).toFixed(2) } };
    },
  }),
  'some propensities are tiny': () => ({
    people: 200,
    periods: 3,
    personOf: anyone,
    decide: ({ person, random }) => {
      const isRare = Number(person.cells.age) % 2 === 0;
      return {
        called: random.chance(isRare ? 0.005 : 0.5),
        cells: { propensity: isRare ? 0.001 : 0.5 },
      };
    },
  }),
  'the lapsed go missing after a call': () => ({
    personOf: anyone,
    decide: drawn(0.3),
    isLost: ({ called, next, random }) => called && !next && random.chance(0.4),
  }),
  'calls are drawn fairly': () => ({ personOf: anyone, decide: drawn(0.3) }),
} satisfies Record<string, (seed: number) => Design>;

const LANGUAGES = ['Hindi', 'Marathi', 'Urdu'];

/** Calls are drawn at random, and their effect depends on a person's language. */
export function byLanguage(effects: readonly number[], seed: number, people = 600): Files {
  const personOf: Design['personOf'] = (position, random) => ({
    cells: { language: LANGUAGES[position % LANGUAGES.length], age: ageOf(random) },
    trait: 0.4 * random.normal(),
  });
  const effectOn = ({ cells }: Person): number =>
    effects[LANGUAGES.indexOf(String(cells.language))];
  return filesOf({ people, personOf, decide: drawn(0.3), effectOn }, seed);
}
