import type { Random } from '../../../src/engine/numeric/random.js';
import type { Client } from '../support/client.js';
import { csv, idsOf, readyProgram } from '../support/files.js';
import type { TestService } from '../support/service.js';
import { addDays, dayOf, Model, mondayOf } from './model.js';

const PEOPLE = 16;
const COOLDOWN = 2;

/** A made-up program in the real service, and beside it the model. */
export class World {
  readonly model = new Model(idsOf(PEOPLE), COOLDOWN);
  /** Every card that a phone has held, which it may yet report on. */
  readonly seen = new Map<string, { entry; caller: Client; since: number }>();
  readonly sent: { path: string; body: object; client: Client }[] = [];
  readonly registers: { importId: string; statuses: Map<string, string> }[] = [];
  /** People whom a coordinator has asked for, by week or for the next list. */
  readonly requested = new Set<string>();
  /** Every list as it was after the last step. */
  lists = [];

  private constructor(
    readonly t: TestService,
    readonly random: Random,
    readonly id: string,
    readonly callers: Client[],
    readonly coordinator: Client,
  ) {}

  static async start(t: TestService, random: Random, settings: object): Promise<World> {
    const id = await readyProgram(t, PEOPLE, {
      ...{ budget: 6, cooldown: COOLDOWN, seenWithin: null, restFor: 0 },
      ...settings,
    });
    const allActive = idsOf(PEOPLE).map((who) => `${who},active`);
    await t.admin.import(id, 'beneficiaries', csv('id,status', ...allActive));
    const callers = [await t.user('caller', id), await t.user('caller', id)];
    return new World(t, random, id, callers, await t.user('coordinator', id));
  }

  get now(): number {
    return this.t.now().getTime();
  }

  get today(): string {
    return dayOf(this.now);
  }

  get week(): string {
    return mondayOf(this.now);
  }

  get nextWeek(): string {
    return addDays(this.week, 7);
  }

  /** Drafts, the latest published list whose week has begun, and later ones. */
  get liveLists() {
    const begun = this.lists.filter(
      ({ status, period }) => ['published', 'cancelled'].includes(status) && period <= this.week,
    );
    const latest =
      begun
        .map(({ period }) => period)
        .sort()
        .at(-1) ?? '';
    return this.lists.filter(
      ({ status, period }) => status === 'draft' || (status === 'published' && period >= latest),
    );
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items[Math.floor(this.random.uniform() * items.length)];
  }

  chance(share: number): boolean {
    return this.random.uniform() < share;
  }
}
