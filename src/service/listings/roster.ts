import { assignCallers, NOBODY } from '../../engine/selection/callers/assign.js';
import type { Spell } from '../../engine/selection/callers/forecast.js';
import { isBlank, levelOf, tidy } from '../../files/cells/text.js';
import type { Gap } from './callers.entity.js';
import type { Caller } from './callers.js';

export interface Whereabouts {
  readonly site: string | null;
  /** The register's cell, which may name several. */
  readonly language?: string | null;
}

export interface Placing extends Whereabouts {
  readonly worker: string | null;
  /** Who has it now, or to whom it was promised. */
  readonly callerId: string | null;
  /** It was promised or has been tried, and so stays with that caller whatever they speak. */
  readonly begun?: boolean;
  /** Who had the person last time. */
  readonly familiarId?: string | null;
}

export interface Past {
  readonly slack: number;
  readonly spells: readonly (Omit<Spell, 'caller'> & { readonly callerId: string | null })[];
}

/** Who may call the people of one site and language. Callers go by their positions. */
interface Desk {
  /** The position of its regulars in the roster's choices. */
  readonly choice: number;
  readonly allowed: ReadonlySet<number>;
  /** Those who speak the language; all who are allowed, if none does. */
  readonly suited: ReadonlySet<number>;
  readonly byWorker: ReadonlyMap<string, number>;
  readonly gap?: Omit<Gap, 'people'>;
}

function languagesIn(cell: string | null = null): string[] {
  const text = tidy(cell ?? '');
  return isBlank(text) ? [] : text.split(/[,;/]/).map(levelOf).filter(Boolean);
}

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** The callers who are at work, and whom each may call. */
export class Roster {
  private readonly positions: Map<string | null | undefined, number>;
  private readonly sites: readonly string[][];
  private readonly choices: number[][] = [];
  private readonly desks = new Map<string | null, Map<string | null, Desk>>();

  constructor(private readonly callers: readonly Caller[]) {
    this.positions = new Map(callers.map(({ id }, position) => [id, position]));
    this.sites = callers.map(({ sites }) => sites.map(levelOf));
  }

  /** The caller that an entry has, if they may keep it; or else the person's own worker. */
  settled(placing: Placing): string | undefined {
    const { allowed, suited, byWorker } = this.deskOf(placing);
    const own = placing.worker === null ? undefined : byWorker.get(levelOf(placing.worker));
    const current = this.positions.get(placing.callerId) ?? NOBODY;
    const kept = (placing.begun ? allowed : suited).has(current) ? current : own;
    return kept === undefined ? undefined : this.callers[kept].id;
  }

  needsDealing(placing: Placing): boolean {
    return this.settled(placing) === undefined && this.deskOf(placing).allowed.size > 0;
  }

  /** A caller for each entry, or null where nobody serves the site. */
  deal(
    placings: readonly Placing[],
    past?: Past,
  ): { chosen: (string | null)[]; windows: number[] } {
    const people = placings.map((placing) => ({
      choice: this.deskOf(placing).choice,
      settled: this.positions.get(this.settled(placing)),
      familiar: this.positions.get(placing.familiarId),
    }));
    const continuity = past && {
      slack: past.slack,
      spells: past.spells.map((spell) => ({
        ...spell,
        caller: this.positions.get(spell.callerId) ?? NOBODY,
      })),
    };
    const callerCount = this.callers.length;
    const { callers, windows } = assignCallers({
      callerCount,
      choices: this.choices,
      people,
      continuity,
    });
    const chosen = Array.from(callers, (one) => (one === NOBODY ? null : this.callers[one].id));
    return { chosen, windows };
  }

  /** Each of `people` stands for one person, unless it has a count. */
  gaps(people: readonly (Whereabouts & { readonly count?: number })[]): Gap[] {
    const gaps = new Map<string, Gap>();
    for (const some of people) {
      const { gap } = this.deskOf(some);
      if (!gap) continue;
      const earlier = gaps.get(gapKey(gap)) ?? { ...gap, people: 0 };
      gaps.set(gapKey(gap), { ...earlier, people: earlier.people + (some.count ?? 1) });
    }
    return [...gaps.values()].sort((a, b) => b.people - a.people);
  }

  private deskOf({ site, language = null }: Whereabouts): Desk {
    const atSite = remembered(this.desks, site, () => new Map<string | null, Desk>());
    return remembered(atSite, language, () => this.openDesk(site, language));
  }

  /** Its regulars are the site's own callers if any suits, and otherwise those of every site. */
  private openDesk(site: string | null, language: string | null): Desk {
    const { callers, sites } = this;
    const place = site === null ? undefined : levelOf(site);
    const allowed = [...callers.keys()].filter(
      (one) => sites[one].length === 0 || sites[one].some((own) => own === place),
    );
    const wanted = languagesIn(language);
    const speakers = allowed.filter((one) => {
      if (wanted.length === 0) return true;
      const spoken = callers[one].languages.flatMap(languagesIn);
      return spoken.length === 0 || spoken.some((own) => wanted.includes(own));
    });
    const suited = speakers.length > 0 ? speakers : allowed;
    const local = suited.filter((one) => sites[one].length > 0);
    const byWorker = new Map<string, number>();
    for (const field of ['name', 'email', 'worker'] as const) {
      for (const one of allowed) {
        const alias = callers[one][field];
        if (alias) byWorker.set(levelOf(alias), one);
      }
    }
    return {
      choice: this.choiceOf(local.length > 0 ? local : suited),
      ...{ allowed: new Set(allowed), suited: new Set(suited), byWorker },
      ...(speakers.length === 0 && {
        gap: { site, language: allowed.length > 0 ? language : null },
      }),
    };
  }

  private choiceOf(regulars: number[]): number {
    const same = (other: number[]): boolean =>
      other.length === regulars.length && other.every((one, i) => one === regulars[i]);
    const known = this.choices.findIndex(same);
    return known >= 0 ? known : this.choices.push(regulars) - 1;
  }
}

export function gapKey({ site, language }: Omit<Gap, 'people'>): string {
  return JSON.stringify([site, language].map((text) => text && levelOf(text)));
}
