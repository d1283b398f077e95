import { MIN_EVIDENCE } from '../../engine/evaluation/log.js';
import { errorRateOf } from '../../engine/validity/assess-trial.js';
import type { Audit } from '../../engine/workflows/audit.js';
import { figure } from '../../engine/workflows/audit/words.js';
import { allowedFor } from '../../engine/workflows/covariate-note.js';
import { html } from './markup.js';
import type { Content } from './markup.js';
import { bullets, section } from './parts.js';

function effectMethod(audit: Audit): string[] {
  const { overlap, obstacle, covariates } = audit;
  const { unit, seed } = audit.coverage;
  if (obstacle) return [];
  const { comparisons, transitions, people, estimated, effectiveCalls, effectiveControls } =
    overlap;
  const { lowestPropensity: lowest, highestPropensity: highest, rawDifference } = overlap;
  const chances =
    lowest === null || highest === null
      ? ''
      : `ran from ${figure(lowest, 3)} to ${figure(highest, 3)}, and `;
  const source =
    estimated > 0
      ? `was estimated for ${figure(estimated)} of them by logistic regression`
      : 'was logged beforehand';
  return [
    `Effects are doubly robust. A model predicts each person's next ${unit} with and without a call, from their features and their own past, having learned from other people only (three folds, seed ${seed}). Its misses are then corrected, weighted by the chance of a call. Errors are clustered by person, or by group where whole groups were called together.`,
    ...allowedFor(covariates),
    `Of ${figure(transitions)} steps from one observed ${unit} to the next, ${figure(comparisons)}, from ${figure(people)} people, could have had a call or not, and are compared. The chance of a call ${chances}${source}. The effective sample sizes are ${figure(effectiveCalls)} calls for the average person, and ${figure(effectiveControls)} unlisted ${unit}s for the listed.`,
    `Longer effects use only the steps that were followed by that many observed ${unit}s.`,
    ...(rawDifference === null
      ? []
      : [
          `With nothing allowed for, the listed differed from everyone else by ${figure(100 * rawDifference, 1)} engaged ${unit}s per 100 in the next ${unit}. That is not an effect, since it also reflects who was chosen.`,
        ]),
  ];
}

function trialMethod({ trialDesign, coverage: { unit } }: Audit): string[] {
  if (!trialDesign || trialDesign.obstacle) return [];
  const { assignedBy, interim } = trialDesign;
  const errors = assignedBy ? `errors clustered by "${assignedBy}"` : 'HC1 errors';
  return [
    `Drops prevented are the control's mean cumulative drop less the arm's, times the arm's size. The gain per person is the arm's term in a least-squares fit that also has the features and the starting state, with ${errors} and a two-sided t test. The verdict names an arm only if its p-value is under ${errorRateOf(interim)} divided by the number of arms compared.`,
    `In the trial, a missing ${unit} takes the person's last observed state, and ${unit}s after someone has finished the program add nothing. Where two arms lost different ${unit}s, the verdict must hold whatever the extra ones would have shown.`,
  ];
}

/** What anyone needs to know to read the figures, in words that need no training. */
function plainMethod({ coverage, obstacle, trialDesign }: Audit): string[] {
  const { unit, stateCount } = coverage;
  const scale =
    stateCount > 2
      ? ` With ${stateCount} levels of engagement, the top one counts as a whole engaged ${unit}, and those below as parts of one.`
      : '';
  const effects = `People who were listed are compared with like people who were not, allowing for what was known of each beforehand and for their chance of being listed. A figure needs ${MIN_EVIDENCE} people, ${MIN_EVIDENCE} calls and ${MIN_EVIDENCE} ${unit}s without one, and otherwise reads "too few".`;
  const trial = `In the trial, each arm's loss of engagement is compared with the control's, allowing for how its people began. The verdict names an arm only if chance is an unlikely cause of the difference, and asks for more where several arms were tried or the trial has not reached its planned end.`;
  return [
    `A call means a listing, whether or not it got through, since people who pick up differ from those who do not. It belongs to the ${unit} after the last one whose engagement was known when it was decided.${scale}`,
    ...(obstacle ? [] : [effects]),
    ...(trialDesign && !trialDesign.obstacle ? [trial] : []),
    `A ${unit} is barely worked if under a quarter of its list was attempted, or its attempts were under a quarter of those usual at the time.`,
  ];
}

export function methodSection(audit: Audit): Content {
  const { unit } = audit.coverage;
  const details = audit.approximate ? [] : [...effectMethod(audit), ...trialMethod(audit)];
  const caveats = [
    ...audit.warnings,
    'Engagement is not health. These figures say nothing of what people did with the messages.',
    `A 95% interval misses the truth about one time in twenty. The figures hold for these people and ${unit}s, and may not for others.`,
  ];
  return section(
    'Method and caveats',
    false,
    html`<h3>Method</h3>`,
    bullets(plainMethod(audit)),
    details.length > 0 && [html`<h3>For a statistician</h3>`, bullets(details)],
    html`<h3 id="caveats">Caveats</h3>`,
    bullets(caveats),
  );
}
