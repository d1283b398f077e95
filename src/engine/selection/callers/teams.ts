/** Callers who can relieve one another, directly or through others. */
export interface Team {
  readonly callers: number[];
  /** Positions in `choices`. */
  readonly choices: number[];
}

/** Joins the sets of callers that overlap. Teams share no work, so each is planned alone. */
export function teamsOf(choices: readonly (readonly number[])[], callerCount: number): Team[] {
  const leader = Int32Array.from({ length: callerCount }, (_, caller) => caller);
  const leaderOf = (caller: number): number => {
    while (leader[caller] !== caller) caller = leader[caller] = leader[leader[caller]];
    return caller;
  };
  for (const callers of choices) {
    for (const caller of callers) leader[leaderOf(caller)] = leaderOf(callers[0]);
  }
  const teams = new Map<number, Team>();
  choices.forEach((callers, choice) => {
    if (callers.length === 0) return;
    const team = teams.get(leaderOf(callers[0])) ?? { callers: [], choices: [] };
    team.choices.push(choice);
    teams.set(leaderOf(callers[0]), team);
  });
  leader.forEach((_, caller) => teams.get(leaderOf(caller))?.callers.push(caller));
  return [...teams.values()];
}
