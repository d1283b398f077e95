const MOST_DISTINCT = 1_000;
/** Surveys write the likes of 99, 888 and -9 where there was no answer. */
const BLANK_CODE = /^(?:-(?:9+[78]?|88+|77+)|9+[789]|88+|77+)$/;
const FEWEST_TO_JUDGE = 3;
const FEWEST_TO_COUNT_ROWS = 20;
/** The serial numbers of 2009 to 2036 in spreadsheets, and dates such as 20260305. */
const RECENT_SERIALS = { from: 40_000, to: 50_000 };
const COMPACT_DATE = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/;

/** What a column's numbers look like, in whatever order they come. */
export class NumberTally {
  /** Until there are too many. */
  readonly distinct = new Set<number>();
  count = 0;
  /** These two leave out the numbers that may be codes for a blank. */
  lowest = Infinity;
  highest = -Infinity;
  areWhole = true;
  private readonly codes = new Map<number, number>();
  private sum = 0;
  private round = 0;
  private precise = 0;
  private dates = 0;

  add(value: number, times: number): void {
    this.count += times;
    this.sum += times * value;
    if (this.distinct.size <= MOST_DISTINCT) this.distinct.add(value);
    if (!Number.isInteger(value)) {
      this.areWhole = false;
      if (Math.abs(value * 1e3 - Math.round(value * 1e3)) > 1e-6) this.precise += times;
    } else if (value % 50 === 0) this.round += times;
    else if (value > 1.9e7 && value < 2.1e7 && COMPACT_DATE.test(String(value)))
      this.dates += times;
    else if (
      (value < 0 || value >= 77) &&
      Math.abs(value % 10) >= 7 &&
      BLANK_CODE.test(String(value))
    ) {
      this.codes.set(value, (this.codes.get(value) ?? 0) + times);
      return;
    }
    if (value < this.lowest) this.lowest = value;
    if (value > this.highest) this.highest = value;
  }

  /** The likes of 999 and -99, where they lie far outside all the other numbers. */
  blankCodes(): number[] {
    const others = this.count - [...this.codes.values()].reduce((sum, count) => sum + count, 0);
    if (others < FEWEST_TO_JUDGE) return [];
    return [...this.codes.keys()].filter((code) =>
      code < 0 ? this.lowest >= 0 : code > 2 * this.highest,
    );
  }

  areMostlyDistinct(): boolean {
    return this.distinct.size > MOST_DISTINCT || this.distinct.size > 0.5 * this.count;
  }

  /** Why the numbers measure nothing, if their pattern shows it. */
  fault(): string | undefined {
    const { count, lowest, highest, areWhole } = this;
    const isSeries =
      lowest <= 1 && lowest >= 0 && this.sum === (count * (2 * lowest + count - 1)) / 2;
    if (
      areWhole &&
      count >= FEWEST_TO_COUNT_ROWS &&
      isSeries &&
      highest <= count &&
      this.areMostlyDistinct()
    ) {
      return 'it numbers the rows';
    }
    // Amounts of money are mostly round, and ids and dates are not.
    const areExact = count >= FEWEST_TO_JUDGE && 2 * this.round < count;
    const areSerials = areExact && lowest >= RECENT_SERIALS.from && highest <= RECENT_SERIALS.to;
    if (2 * this.dates > count || areSerials) return 'it holds dates';
    if (
      areExact &&
      areWhole &&
      lowest >= 1e6 &&
      highest < 10 * lowest &&
      this.areMostlyDistinct()
    ) {
      return 'it looks like phones or identity numbers';
    }
    // Degrees to four places or more, all within a few hundred kilometres.
    const areDegrees =
      Math.min(Math.abs(lowest), Math.abs(highest)) > 3 && Math.abs(highest) <= 180;
    return areDegrees && highest - lowest < 3 && 2 * this.precise > count
      ? 'it locates people'
      : undefined;
  }
}
