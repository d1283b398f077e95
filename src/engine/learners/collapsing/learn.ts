import { armSize } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { subCohort } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { fitEncoding } from '../../cohort/encoding.js';
import { positionsWhere } from '../../cohort/folds.js';
import { everyoneAt } from '../../cohort/transitions.js';
import type { Epoch, Learned, Lesson } from '../../contracts/learner.js';
import { initialNetwork } from '../../neural/network.js';
import type { Network } from '../../neural/network.js';
import { loadBackend } from '../../neural/tensorflow.js';
import { trainNetwork } from '../../neural/training-loop.js';
import { Random } from '../../numeric/random.js';
import { anchorAt, batchOf } from '../network/head.js';
import { inputsAt, inputWidth } from '../network/inputs.js';
import type { Sight } from '../network/inputs.js';
import { NetworkModel } from '../network/model.js';
import type { NetworkSettings } from '../network/options.js';
import { dealBatches } from '../network/panels.js';
import type { Objective } from '../objectives/objective.js';
import { twoStage } from '../two-stage.js';
import { contactsOf, everyPeriod, gapLengths } from './contacts.js';
import { gapLoss } from './gap-likelihood.js';
import { pooledFit } from './pooled.js';

/** With fewer gaps of a kind than this, nothing can be told from them. */
const FEWEST_GAPS = 20;
const FEW_GAPS = 1000;
const SHORT_GAP = 2;

/** A person has one arm for all their periods, so neither tenure nor their past is read. */
export const sightOf = (cohort: Cohort): Sight => ({
  encoding: fitEncoding(cohort),
  tenure: null,
  past: false,
});

/** One network to train. The lesson's cohort is from `everyPeriod`. */
export interface Stage {
  readonly name: string;
  readonly sight: Sight;
  readonly weightDecay: number;
  /** For some of the people: the arms that the network adjusts, and what it is trained for. */
  material(some: Cohort, people: Int32Array): { anchor: Arms; objective: Objective };
}

export function trainOnContacts(
  { cohort, options, seed, onProgress }: Lesson<NetworkSettings>,
  stage: Stage,
): Promise<{ network: Network; curve: Epoch[] }> {
  const {
    stateCount,
    history: { start },
  } = cohort;
  const seen = positionsWhere(cohort.ids.length, (person) => start[person + 1] - start[person] > 1);
  // Both stages draw the same split, so the second validates on people whom the first held out.
  const batches = dealBatches(seen, options, new Random(seed, 'panels'), (people) => {
    const some = subCohort(cohort, people);
    const { anchor, objective } = stage.material(some, people);
    return batchOf(
      inputsAt(stage.sight, some, everyoneAt(some, 0)),
      stateCount,
      anchorAt(anchor),
      objective,
    );
  });
  const random = new Random(seed, stage.name);
  const hidden = new Array<number>(options.hiddenLayers).fill(options.hiddenUnits);
  const network = initialNetwork([inputWidth(stage.sight), ...hidden, armSize(stateCount)], random);
  const { name, weightDecay } = stage;
  return trainNetwork(network, {
    ...options,
    ...batches,
    stage: name,
    weightDecay,
    random,
    onProgress,
  });
}

function gapWarnings(gaps: readonly number[]): string[] {
  const short = gaps.filter((length) => length <= SHORT_GAP).length;
  const usual = gaps.toSorted((a, b) => a - b)[gaps.length >> 1];
  const unusual = gaps.filter((length) => length !== usual).length;
  const lacks: [applies: boolean, warning: string][] = [
    [
      gaps.length < FEW_GAPS,
      `The history has few gaps between contacts to learn from (${gaps.length}), so the ranking is uncertain.`,
    ],
    [
      short < FEWEST_GAPS,
      `Few contacts come within ${SHORT_GAP} periods of the one before (${short}), so what a call does at first is mostly assumed. A shorter cooldown would show it.`,
    ],
    [
      unusual < FEWEST_GAPS,
      'Nearly all gaps between contacts are of one length, so the effect of a call can hardly be told from what happens without one. Call some people at random.',
    ],
  ];
  return lacks.filter(([applies]) => applies).map(([, warning]) => warning);
}

/** The two-stage model of someone with an average trait. Undefined if the gaps between contacts are too few. */
export async function learnFromGaps(lesson: Lesson<NetworkSettings>): Promise<Learned | undefined> {
  const cohort = everyPeriod(lesson.cohort);
  const { stateCount, history } = cohort;
  const gaps = gapLengths(contactsOf(history, stateCount, () => 0));
  if (gaps.length < FEWEST_GAPS || !history.action.includes(1)) return undefined;

  const { arm: anchor, trait } = pooledFit(cohort);
  const sight = sightOf(cohort);
  const { network, curve } = await trainOnContacts(
    { ...lesson, cohort },
    {
      name: 'gaps between contacts',
      sight,
      weightDecay: lesson.options.shrinkage / gaps.length,
      material: (some) => ({
        anchor,
        objective: gapLoss(contactsOf(some.history, stateCount), trait),
      }),
    },
  );
  const design = { method: twoStage.name, stateCount, sight, anchor: [...anchor.transitions] };
  return {
    model: new NetworkModel(design, network),
    curve,
    warnings: gapWarnings(gaps),
    backend: (await loadBackend()).description,
  };
}
