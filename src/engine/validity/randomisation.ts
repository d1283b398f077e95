import type { Cohort } from '../cohort/cohort.js';
import { everyoneAt } from '../cohort/transitions.js';
import { pastAt } from '../cohort/past.js';
import { numberOf } from '../cohort/people.js';
import type { Feature } from '../cohort/people.js';
import { balanceOf } from '../evaluation/trials/balance.js';
import type { Balance, Split } from '../evaluation/trials/balance.js';
import { valuesOf } from '../evaluation/trials/contrast.js';
import { InputError } from '../input-error.js';
import { clusteringsAmong } from './clusters.js';
import type { Clustering } from './clusters.js';

/** Arms are taken to have gone to whole clusters where they are this alike within each. */
const ASSIGNED_TOGETHER = 0.8;
/** With three to an arm, even a perfect split of the results would be chance one time in ten. */
const FEWEST_CLUSTERS = 4;

/** What the data show of how a trial's arms were assigned. */
export interface Randomisation {
  /** Where whole groups were assigned. */
  readonly clustering?: Clustering;
  readonly balance: Balance;
  /** Why the arms cannot be compared, if they cannot. */
  readonly obstacle?: string;
}

/** What is known of people before a trial, besides their features. */
export interface Baseline {
  readonly start: number;
  /** Each one's reward at the start. */
  readonly starts: Float64Array;
  readonly otherColumns: readonly Feature[];
  /** Whether Callplan drew the arms itself. Any imbalance is then known to be chance. */
  readonly drawnHere: boolean;
}

function clusteringsOf(
  columns: readonly (Feature | undefined)[],
  { members, control }: Split,
): Clustering[] {
  return members
    .filter((_, k) => k !== control)
    .flatMap((arm) => {
      const people = Int32Array.from([...arm, ...members[control]]);
      const share = arm.length / people.length;
      const residuals = new Float64Array(people.length).map((_, i) => +(i < arm.length) - share);
      return clusteringsAmong(columns, people, residuals);
    })
    .sort((a, b) => a.count - b.count);
}

/** Whether some arm has only higher values than the control, or only lower ones. */
function isCutOff(column: Feature, { members, control }: Split): boolean {
  if (column.kind !== 'number') return false;
  const sorted = members.map((people) =>
    valuesOf(people, (person) => column.values[person])
      .filter(Number.isFinite)
      .sort(),
  );
  const isBelow = (a: Float64Array, b: Float64Array): boolean => a[a.length - 1] < b[0];
  return sorted.some((arm) => isBelow(arm, sorted[control]) || isBelow(sorted[control], arm));
}

function notRandom(columns: readonly string[]): string | undefined {
  if (columns.length === 0) return undefined;
  const names = [...new Set(columns)].map((name) => `"${name}"`).join(', ');
  return `The arms do not seem to have been assigned at random: at the start they differed in ${names} by more than chance explains. A later difference could come from who was put in each. If the trial began before the period audited, audit it from its start.`;
}

function checkEnough({ column, clusters }: Clustering, { names, members }: Split): void {
  const counts = members.map((people) => new Set(people.map((person) => clusters[person])).size);
  const fewest = Math.min(...counts);
  if (fewest >= FEWEST_CLUSTERS) return;
  throw new InputError(
    `There is no overlap: the arms were assigned by "${column.name}", and "${names[counts.indexOf(fewest)]}" has only ${fewest} of its values. It takes ${FEWEST_CLUSTERS} to an arm to tell an effect from a difference between them.`,
  );
}

/** `cohort` has its features as they stood at the start. */
export function randomisationOf(cohort: Cohort, split: Split, baseline: Baseline): Randomisation {
  const { start, starts, otherColumns, drawnHere } = baseline;
  const columns = [cohort.worker, ...cohort.features, ...otherColumns];
  const found = drawnHere ? [] : clusteringsOf(columns, split);
  const clustering = found.find(({ correlation }) => correlation >= ASSIGNED_TOGETHER);
  if (clustering) checkEnough(clustering, split);

  const earlier = Float64Array.from(pastAt(cohort, everyoneAt(cohort, start)).meanReward);
  const tenure = cohort.enrolled?.map((period) => start - period);
  const features = [
    ...[...cohort.features, ...otherColumns].filter((one) => one !== clustering?.column),
    ...(tenure ? [numberOf('periods since enrolment', tenure)] : []),
  ];
  const clustered = { ...split, clusters: clustering?.clusters };
  const balance = balanceOf(features, { starts, earlier }, clustered);
  if (drawnHere) return { balance };

  const uneven = balance.rows.filter((row) => row.imbalanced).map(({ feature }) => feature);
  const leaning = clustering ? found.filter(({ column }) => isCutOff(column, split)) : found;
  const obstacle = notRandom([...uneven, ...leaning.map(({ column }) => column.name)]);
  return { clustering, balance, obstacle };
}
