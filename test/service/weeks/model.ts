const DAY_MS = 86_400_000;
export const STOPS = ['opted_out', 'bereaved', 'deceased'];

export const dayOf = (time: number) => new Date(time).toISOString().slice(0, 10);
export const addDays = (day: string, days: number) => dayOf(Date.parse(day) + days * DAY_MS);
export const mondayOf = (time: number) =>
  dayOf(time - ((new Date(time).getUTCDay() + 6) % 7) * DAY_MS);

export interface Call {
  who: string;
  week: string;
  result: string;
  /** When it was truly made. */
  at: number;
  callerId: string;
  callLaterOn?: string;
  note?: string;
}

/** The rules of the week, written from the manual. It knows nothing of how the service keeps them. */
export class Model {
  private readonly calls: Call[] = [];
  /** The registers that have not been undone, oldest first. */
  private registers: Map<string, string>[] = [];
  private readonly stops = new Map<string, string>();
  private readonly byHand = new Map<string, string>();
  private readonly reviewedAt = new Map<string, number>();

  constructor(
    readonly people: string[],
    private readonly cooldown: number,
  ) {}

  record(call: Call): void {
    this.calls.push(call);
    this.stop(call.who, call.result);
  }

  setByHand(who: string, status: string, at: number): void {
    this.stops.delete(who);
    this.byHand.set(who, status);
    this.reviewedAt.set(who, at);
  }

  import(register: Map<string, string>): void {
    this.refile([...this.registers, register]);
  }

  undo(register: Map<string, string>): void {
    this.refile(this.registers.filter((other) => other !== register));
  }

  status(who: string): string {
    const given = this.stops.get(who) ?? this.byHand.get(who) ?? this.filed(who);
    const answered = this.standing(who).findLast(({ result }) => result !== 'no_answer');
    const suspends =
      answered &&
      ['wrong_number', 'moved'].includes(answered.result) &&
      answered.at > (this.reviewedAt.get(who) ?? 0);
    return suspends && !STOPS.includes(given) ? answered.result : given;
  }

  /** A person's latest outcome in each week, earliest week first. */
  standing(who: string): Call[] {
    const inOrder = this.calls
      .filter((call) => call.who === who)
      .sort((a, b) => a.week.localeCompare(b.week) || a.at - b.at);
    return [...new Map(inOrder.map((call) => [call.week, call])).values()];
  }

  callIn(who: string, week: string): Call | undefined {
    return this.standing(who).find((call) => call.week === week);
  }

  promise(who: string): Call | undefined {
    let promise: Call | undefined;
    for (const call of this.standing(who)) {
      const wasEarly =
        promise && call.result === 'no_answer' && dayOf(call.at) < promise.callLaterOn!;
      if (!wasEarly) promise = call.callLaterOn ? call : undefined;
    }
    return promise;
  }

  isCoolingDown(who: string, week: string): boolean {
    const since = addDays(week, -7 * this.cooldown);
    return this.standing(who).some(
      (call) => call.result === 'reached' && call.week >= since && call.week < week,
    );
  }

  private filed(who: string): string {
    return this.registers.findLast((register) => register.has(who))?.get(who) ?? 'active';
  }

  private stop(who: string, status: string): void {
    if (STOPS.indexOf(status) > STOPS.indexOf(this.status(who))) this.stops.set(who, status);
  }

  private refile(registers: Map<string, string>[]): void {
    const before = this.people.map((who) => ({
      who,
      filed: this.filed(who),
      was: this.status(who),
    }));
    this.registers = registers;
    for (const { who, filed, was } of before) {
      const now = this.filed(who);
      if (now === filed) continue;
      if (STOPS.indexOf(now) > STOPS.indexOf(was)) this.stops.set(who, now);
      if (this.byHand.get(who) === 'active') this.byHand.delete(who);
    }
  }
}
