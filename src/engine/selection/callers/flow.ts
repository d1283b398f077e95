/** People who may all be given to the same callers. */
export interface Pool {
  readonly callers: readonly number[];
  /** How many of them know each of those callers. */
  readonly familiar: readonly number[];
  /** How many know none. */
  readonly strangers: number;
}

/** For each of a pool's callers. */
export interface Deal {
  /** Their own people whom they give up. */
  readonly released: number[];
  /** Strangers, and other callers' people, whom they take. */
  readonly taken: number[];
}

/** Pushing one person along it adds `step` to `counts[slot]`, which must stay in [0, `most`]. */
interface Arc {
  readonly from: number;
  readonly to: number;
  readonly handovers: number;
  readonly counts: number[];
  readonly slot: number;
  readonly step: 1 | -1;
  readonly most: number;
}

/** The arcs out of each node. Callers come first, and then pools. */
function network(pools: readonly Pool[], deals: readonly Deal[], callerCount: number): Arc[][] {
  const arcs = Array.from({ length: callerCount + pools.length }, (): Arc[] => []);
  const link = (arc: Omit<Arc, 'step'>): void => {
    if (arc.most === 0) return;
    const { from, to, handovers } = arc;
    arcs[from].push({ ...arc, step: 1 });
    arcs[to].push({ ...arc, step: -1, from: to, to: from, handovers: -handovers });
  };
  pools.forEach(({ callers, familiar }, p) => {
    const { released, taken } = deals[p];
    const pool = callerCount + p;
    callers.forEach((caller, slot) => {
      link({ from: pool, to: caller, handovers: 0, counts: taken, slot, most: Infinity });
      link({ from: caller, to: pool, handovers: 1, counts: released, slot, most: familiar[slot] });
    });
  });
  return arcs;
}

/**
 * Gives everyone a caller at the least total of `price` for each handover and of the callers' costs.
 * `marginal` is the cost of a caller's next person, and must not fall as they take more. That makes
 * it a convex minimum-cost flow, which adding one person at a time along a cheapest path solves
 * exactly: a path may pass people down a whole chain of callers.
 */
export function cheapestDeal(
  pools: readonly Pool[],
  callerCount: number,
  price: number,
  marginal: (caller: number, has: number) => number,
): Deal[] {
  const deals = pools.map(({ callers }) => ({
    released: callers.map(() => 0),
    taken: callers.map(() => 0),
  }));
  const arcs = network(pools, deals, callerCount);
  const has = new Int32Array(callerCount);
  const next = Float64Array.from(has, (_, caller) => marginal(caller, 0));
  const handovers = new Float64Array(arcs.length);
  const via = new Array<Arc>(arcs.length);

  const add = (start: number): void => {
    handovers.fill(Infinity)[start] = 0;
    const queue = [start];
    for (const node of queue) {
      for (const arc of arcs[node]) {
        const reached = handovers[node] + arc.handovers;
        if (reached >= handovers[arc.to]) continue;
        const count = arc.counts[arc.slot] + arc.step;
        if (count < 0 || count > arc.most) continue;
        handovers[arc.to] = reached;
        via[arc.to] = arc;
        queue.push(arc.to);
      }
    }
    let end = 0;
    let least = Infinity;
    for (const node of queue) {
      const cost = node < callerCount ? price * handovers[node] + next[node] : Infinity;
      if (cost < least) [end, least] = [node, cost];
    }
    next[end] = marginal(end, ++has[end]);
    for (let node = end; node !== start; node = via[node].from) {
      via[node].counts[via[node].slot] += via[node].step;
    }
  };

  pools.forEach(({ callers, familiar, strangers }, p) => {
    callers.forEach((caller, slot) => {
      for (let i = 0; i < familiar[slot]; i++) add(caller);
    });
    for (let i = 0; i < strangers; i++) add(callerCount + p);
  });
  return deals;
}
