import type { ArmResult } from '../../engine/validity/assess-trial.js';
import type { ArmCounts, TrialFindings } from '../../engine/workflows/audit/trial.js';
import { PEOPLE } from './noise.js';
import type { Noise } from './noise.js';

const NO_COMPARISON = "The arms cannot be compared. An analyst's copy names the cause.";

function countsOf(arm: ArmCounts, noise: Noise): ArmCounts {
  const people = noise.count(arm.people);
  const analysed = noise.most(arm.analysed, arm.people, people);
  const missing = noise.rare(arm.missingShare * arm.analysed || 0);
  return {
    trialArm: arm.trialArm,
    people,
    analysed,
    calls: noise.rare(arm.calls, noise.listings),
    otherBaseline: noise.rare(arm.otherBaseline),
    calledFirst: noise.rare(arm.calledFirst),
    withGaps: noise.rare(arm.withGaps),
    missingShare: Math.min(1, missing / Math.max(1, analysed)),
  };
}

/** A difference of two means is a ratio of counts, from which the counts could be worked out. */
function resultOf(arm: ArmResult, fewest: number, noise: Noise): ArmResult {
  // One person moves a mean of n by about its standard error over √n.
  const scale = arm.standardError / Math.sqrt(fewest);
  const { estimate, ...interval } = noise.estimate({ ...arm, estimate: arm.coefficient }, scale);
  const periods = arm.periods.map(({ period, prevented, cumulative }) => ({
    period,
    engagement: null,
    controlEngagement: null,
    prevented: noise.estimate(prevented, PEOPLE),
    cumulative: noise.estimate(cumulative, noise.listings),
  }));
  return {
    trialArm: arm.trialArm,
    dropsPrevented: periods[periods.length - 1].cumulative.estimate,
    coefficient: estimate,
    ...interval,
    pValue: Number(arm.pValue.toPrecision(1)),
    ...(arm.bounds && { bounds: noise.bounds(arm.bounds, scale) }),
    shown: arm.shown,
    // One person's rare value adds a term.
    terms: 0,
    completeCases: null,
    periods,
  };
}

/** With no table of balance, which gives each feature's exact share of each arm. */
export function viewerTrial({ trial, trialDesign }: TrialFindings, noise: Noise): TrialFindings {
  const { control, start, end, interim, assignedBy, obstacle } = trialDesign;
  const arms = trialDesign.arms.map((arm) => countsOf(arm, noise));
  const fewestWith = ({ trialArm }: ArmResult): number => {
    const pair = trialDesign.arms.filter((arm) => [trialArm, control].includes(arm.trialArm));
    return Math.max(1, Math.min(...pair.map(({ analysed }) => analysed)));
  };
  return {
    trial: trial.map((arm) => resultOf(arm, fewestWith(arm), noise)),
    trialDesign: {
      ...{ control, start, end, interim, arms },
      outside: noise.rare(trialDesign.outside),
      balance: {
        arms: arms.map(({ trialArm }) => trialArm),
        people: arms.map(({ analysed }) => analysed),
        rows: [],
      },
      ...(assignedBy !== undefined && { assignedBy }),
      ...(obstacle !== undefined && { obstacle: NO_COMPARISON }),
    },
  };
}
