import type { Estimate } from '../../numeric/statistics.js';
import { whittle } from '../../planners/whittle.js';
import type { AdvisorLog } from './advisor-log.js';
import type { LEARNERS_OF_ADVICE } from './picks.js';
import type { Sites } from './sites.js';

/** How many sites a verdict names before it only counts them. */
const MOST_NAMED = 5;

type Method = (typeof LEARNERS_OF_ADVICE)[number];

export interface AdvisorAtSite {
  readonly advisor: string;
  readonly pickedBy: readonly Method[];
  /** The engaged periods that one of its calls adds in the simulation, with later ones discounted. */
  readonly simulatedWorth: number;
  /**
   * On held-out people: how much more one of its calls adds to next period's engagement than one of
   * Whittle's. Null for Whittle, and where there is too little to say. The intervals are widened so
   * that those of all the picks hold together.
   */
  readonly gain: Estimate | null;
}

export interface SiteAdvice {
  readonly site: string;
  readonly people: number;
  readonly heldOutCalls: number;
  readonly trusted: string;
  /** Whittle is the first. */
  readonly advisors: readonly AdvisorAtSite[];
}

/** Plain JSON. It names no person. */
export interface Advisors {
  /** The picks come from a simulation. The gains are measured on the logs. */
  readonly simulated: true;
  readonly verdict: string;
  /** The share of a site's ranking that was taken as an advisor's list. */
  readonly depth: number;
  readonly sites: readonly SiteAdvice[];
  /** At how many sites each method would leave Whittle, and the held-out gain if all of them did. */
  readonly methods: readonly { method: Method; departures: number; gain: Estimate | null }[];
  readonly warnings: readonly string[];
}

/** Whittle, unless a method's pick is shown to beat it on held-out people. */
export function trustedOf(advisors: readonly AdvisorAtSite[]): string {
  let best = { advisor: whittle.name, low: 0 };
  for (const { advisor, pickedBy, gain } of advisors) {
    if (pickedBy.length > 0 && gain && gain.low > best.low) best = { advisor, low: gain.low };
  }
  return best.advisor;
}

export function adviceVerdict(sites: readonly SiteAdvice[]): string {
  const leaving = sites.filter(({ trusted }) => trusted !== whittle.name);
  if (leaving.length === 0) {
    return `Keep ${whittle.name} at every site. Nowhere do the logs of held-out people show that another rule does better.`;
  }
  const named = leaving.slice(0, MOST_NAMED).map(({ site, trusted }) => `${trusted} at ${site}`);
  const more = leaving.length > MOST_NAMED ? `, and ${leaving.length - MOST_NAMED} more` : '';
  const rest = leaving.length < sites.length ? ` Keep ${whittle.name} at the others.` : '';
  return `At ${leaving.length} of ${sites.length} sites, another rule did better than the model's ranking, in simulation and on held-out people: ${named.join(', ')}${more}.${rest}`;
}

export function adviceWarnings(
  advice: readonly SiteAdvice[],
  { elsewhere }: Sites,
  log: AdvisorLog,
): string[] {
  const thin = advice.filter(({ advisors }) => advisors.every(({ gain }) => gain === null)).length;
  const warnings: [applies: boolean, warning: string][] = [
    [
      thin > 0,
      `${thin} of the ${advice.length} sites have too few held-out calls to compare advisors, so they keep ${whittle.name} for want of evidence.`,
    ],
    [elsewhere > 0, 'Some people are at no site, or at one too small to study. They are left out.'],
    [
      log.estimatedPropensities > 0,
      `Propensities were estimated where none was logged (${log.estimatedPropensities} transitions). Reasons for calling that went unrecorded would bias the results.`,
    ],
  ];
  return warnings.filter(([applies]) => applies).map(([, warning]) => warning);
}
