import type { Cohort } from '../../cohort/cohort.js';
import { MAX_ACTION } from '../../cohort/history.js';
import type { Operations } from '../../evaluation/audit/operations.js';
import { sum } from '../../numeric/statistics.js';
import type { Measures } from './measure.js';
import { quoted } from './scope.js';
import type { TrialFindings } from './trial.js';
import { figure, percent } from './words.js';

const FEW_PEOPLE = 100;
const SMALL_EFFECTIVE_SIZE = 100;

type Caveat = [applies: boolean, warning: string];

const applying = (caveats: readonly Caveat[]): string[] =>
  caveats.filter(([applies]) => applies).map(([, warning]) => warning);

export function sampleWarnings(sample: number | null, people: number): string[] {
  if (sample === null) return [];
  return [
    `The effects of a call, and the counts beside them, come from a random sample of ${figure(sample)} of the ${figure(people)} people. Audit fewer sites to use more of their people.`,
  ];
}

export function effectWarnings(
  { overlap, obstacle, effects, missing }: Measures,
  unit: string,
  { hasCovariates, forViewer = false }: { hasCovariates: boolean; forViewer?: boolean },
): string[] {
  if (obstacle) return [`The effect of a call is not given. ${obstacle}`];
  const { estimated, certain, trimmed, effectiveCalls, effectiveControls } = overlap;
  const chances = forViewer ? 'Chances of being listed' : 'Propensities';
  const changing = hasCovariates ? ` ${unit} by ${unit}` : '';
  const steps = `${unit}s in people's histories`;
  const longest = effects[effects.length - 1].horizon;
  return applying([
    [
      estimated > 0,
      `${chances} were estimated where none was recorded (${figure(estimated)} ${steps}), from what was known of each person${changing}, and from their recent engagement and calls. If staff chose whom to call for reasons that went unrecorded, the result could be wrong.`,
    ],
    [
      certain > 0,
      `Where someone was sure to be listed, or sure not to be, there is nobody like them to compare with. The effects leave out ${figure(certain)} such ${steps}.`,
    ],
    [
      trimmed > 0,
      `Where a call was all but certain, or all but ruled out, there are too few like people to compare with. The effects leave out ${figure(trimmed)} such ${steps}, of ${figure(overlap.transitions)}.`,
    ],
    [
      overlap.people < FEW_PEOPLE,
      `Only ${overlap.people} people could be compared, so the intervals are wide and approximate.`,
    ],
    [
      effectiveCalls < SMALL_EFFECTIVE_SIZE,
      `The effect on an average person rests on few calls: they carry as much weight as ${figure(effectiveCalls)} made at random.`,
    ],
    [
      effectiveControls < SMALL_EFFECTIVE_SIZE,
      `The effect on the listed rests on few like people who went unlisted: they carry as much weight as ${figure(effectiveControls)} picked at random.`,
    ],
    [
      Boolean(missing?.bounds),
      `The next ${unit} is missing for ${percent(missing?.listed ?? 0, 1)} of the listed and ${percent(missing?.unlisted ?? 0, 1)} of like people who were not. The effects count only those observed, so go by the wider range in the verdict.`,
    ],
    [
      effects.length < 3,
      `Too few calls were followed for long enough to give their effect beyond ${longest} ${unit}${longest > 1 ? 's' : ''}.`,
    ],
  ]);
}

export function trialWarnings({ trialDesign }: TrialFindings): string[] {
  const { arms, control, outside, obstacle } = trialDesign;
  const total = (
    count: 'people' | 'analysed' | 'withGaps' | 'otherBaseline' | 'calledFirst',
  ): number => sum(arms.map((arm) => arm[count]));
  const leftOut = total('people') - total('analysed');
  const base = arms.find(({ trialArm }) => trialArm === control);
  if (obstacle)
    return ['No arm is compared, as people do not seem to have been put in them at random.'];
  return applying([
    [outside > 0, `People in no trial arm are left out of the trial (${figure(outside)}).`],
    [
      leftOut > 0,
      `People whose engagement is not known at two times, a start and a later one, are left out of the trial (${figure(leftOut)}).`,
    ],
    [
      total('otherBaseline') > 0,
      `People whose engagement at the trial's start is not known are measured from the last time it was known, or else the first (${figure(total('otherBaseline'))}).`,
    ],
    [
      total('calledFirst') > 0,
      `Some people were called before their engagement was first known, which would hide part of their gain (${figure(total('calledFirst'))}).`,
    ],
    [
      total('withGaps') > 0,
      `People whose engagement is missing for a while are taken to have stayed as they were (${figure(total('withGaps'))}).`,
    ],
    [
      (base?.calls ?? 0) > 0,
      `The control arm had calls too (${figure(base?.calls ?? 0)}), so the trial compares ways of calling, and not calls with none.`,
    ],
  ]);
}

export function idleWarnings({ byPeriod }: Operations, unit: string): string[] {
  const idle = byPeriod.filter(({ barelyWorked }) => barelyWorked).map(({ period }) => period);
  return applying([
    [
      idle.length > 0,
      `Some ${unit}s were barely worked: ${quoted(idle)}. Listings that nobody tried still count as calls, which makes the effect smaller.`,
    ],
  ]);
}

export function workWarnings({ history }: Cohort, operations: Operations, unit: string): string[] {
  const others = history.action.reduce((count, action) => count + +(action > MAX_ACTION), 0);
  const warning = `No effect is given for rows with an action above ${MAX_ACTION} (${figure(others)}).`;
  return [...idleWarnings(operations, unit), ...applying([[others > 0, warning]])];
}
