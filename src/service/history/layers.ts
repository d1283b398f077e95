import { UNKNOWN } from '../../engine/cohort/history.js';
import { isCoveredBy, rowOfCall } from '../../files/logs/calls.js';
import type { CalledWeeks } from '../../files/logs/calls.js';
import { BLOCK_SIZE } from './blocks.js';
import type { HistoryBlock } from './history.entity.js';
import { CallsSlab, ListeningSlab } from './log-slabs.js';
import { Slab, Slabs } from './slab.js';

/** What one import said about one block in one period. For a log, that is the week of its rows. */
export type Layer = Pick<HistoryBlock, 'source' | 'block' | 'period' | 'packed' | 'covariates'>;
type AnySlab = Slab | ListeningSlab | CallsSlab;

const NOTHING = { state: UNKNOWN, action: UNKNOWN, reached: UNKNOWN, propensity: NaN };

export function unpackLayer({ source, packed, covariates }: Layer): AnySlab {
  if (source === 'history') return Slab.unpack(packed, covariates);
  return (source === 'listening' ? new ListeningSlab() : new CallsSlab()).load(packed);
}

export function packSlab(slab: AnySlab): Pick<Layer, 'packed' | 'covariates'> {
  return { packed: slab.pack(), covariates: slab instanceof Slab ? slab.covariates.pack() : null };
}

export function packLayers(
  source: Layer['source'],
  slabs: Iterable<{ block: number; period: number; slab: AnySlab }>,
): Layer[] {
  return Array.from(slabs, ({ block, period, slab }) => ({
    source,
    block,
    period,
    ...packSlab(slab),
  }));
}

/** The slabs of one kind of log, by block and week. */
export class Weekly<T> {
  private readonly slabs = new Map<string, { block: number; period: number; slab: T }>();

  constructor(private readonly blank: new () => T) {}

  find(block: number, period: number): T | undefined {
    return this.slabs.get(`${block} ${period}`)?.slab;
  }

  /** Blank if there was none. */
  at(block: number, period: number): T {
    const found = this.find(block, period);
    if (found) return found;
    const slab = new this.blank();
    this.slabs.set(`${block} ${period}`, { block, period, slab });
    return slab;
  }

  [Symbol.iterator](): Iterator<{ block: number; period: number; slab: T }> {
    return this.slabs.values();
  }
}

/** Rows of history, as a program's imports leave them. */
export class FoldedLayers {
  readonly rows = new Slabs();
  readonly listening = new Weekly(ListeningSlab);
  private readonly calls = new Weekly(CallsSlab);

  /**
   * `layers` come oldest first. Logs become rows only here, as they are read, so that a late file or
   * a revert corrects every state and action that it bears on. Listening in the week
   * `listenedBefore` or later is not yet a state.
   */
  constructor(
    layers: readonly Layer[],
    private readonly listenedBefore: number | null,
    private readonly called?: CalledWeeks,
  ) {
    for (const layer of layers) {
      const { block, period } = layer;
      const slab = unpackLayer(layer);
      if (slab instanceof Slab) this.rows.cover(block, period, slab);
      else if (slab instanceof CallsSlab) this.calls.at(block, period).merge(slab);
      else this.addListening(block, period, slab);
    }
    for (const { block, period, slab } of this.listening) this.fillBlanks(block, period, slab);
    this.placeCalls();
  }

  private hasEnded(week: number): boolean {
    return this.listenedBefore !== null && week < this.listenedBefore;
  }

  /** An attempt overrules an earlier history's state, as a later history overrules it. */
  private addListening(block: number, week: number, slab: ListeningSlab): void {
    const merged = this.listening.at(block, week);
    merged.merge(slab);
    if (!this.hasEnded(week)) return;
    const { state } = this.rows.at(block, week);
    for (let place = 0; place < BLOCK_SIZE; place++) {
      if (slab.first[place] !== 0) state[place] = merged.state[place];
    }
  }

  /** A silence overrules nothing. Nobody was called, as far as any logs of calls can show it. */
  private fillBlanks(block: number, week: number, slab: ListeningSlab): void {
    if (!this.hasEnded(week)) return;
    const isCovered = !this.called || isCoveredBy(this.called, week);
    const { hasRow, state, action } = this.rows.at(block, week);
    for (let place = 0; place < BLOCK_SIZE; place++) {
      if (slab.state[place] === UNKNOWN) continue;
      hasRow[place] = 1;
      if (state[place] === UNKNOWN) state[place] = slab.state[place];
      if (isCovered && action[place] === UNKNOWN) action[place] = 0;
    }
  }

  /** A row takes calls from two weeks, and is reached if any was: so the answered go in last. */
  private placeCalls(): void {
    const placed = [...this.calls].flatMap(({ block, period: week, slab }) => {
      const messages = this.listening.find(block, week);
      return Array.from(slab.calls(), ({ place, time, reached }) => {
        const { period } = rowOfCall(week, time, messages?.first[place]);
        return { block, period, place, reached: Number(reached) };
      });
    });
    for (const { block, period, place, reached } of placed.sort((a, b) => a.reached - b.reached)) {
      const rows = this.rows.at(block, period);
      if (rows.action[place] <= 1) rows.write(place, { ...NOTHING, action: 1, reached });
    }
  }
}
