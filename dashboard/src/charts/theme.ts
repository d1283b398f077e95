const SERIES_COLOURS = 5;

export function seriesColour(position: number): string {
  return `var(--series-${(position % SERIES_COLOURS) + 1})`;
}

/** Dashes tell lines apart in print, and for those who do not see their colours. */
export function seriesDashes(position: number): string | undefined {
  return [undefined, '6 4', '2 3', '10 3 2 3', '1 5'][position % SERIES_COLOURS];
}

export const MARGIN = { top: 8, right: 12, bottom: 18, left: 0 };
export const GRID = { stroke: 'var(--line)', vertical: false };
export const AXIS = {
  tickLine: false,
  stroke: 'var(--line-strong)',
  tick: { fill: 'var(--muted)' },
};
export const VALUE_AXIS = { ...AXIS, axisLine: false, width: 'auto' } as const;
export const TOOLTIP = {
  isAnimationActive: false,
  separator: ': ',
  contentStyle: { borderRadius: 'var(--radius)', borderColor: 'var(--line)' },
  itemStyle: { color: 'var(--ink)' },
};

export function axisTitle(value: string): object {
  return { value, position: 'insideBottom', offset: -14, fill: 'var(--muted)' };
}

export type Format = (value: number) => string;

/** It drops only decimals, since a count of 1,055 must not read as 1,060. */
export function significant(value: number, digits = 3): string {
  const places =
    Math.abs(value) < 10 ** digits
      ? { maximumSignificantDigits: digits }
      : { maximumFractionDigits: 0 };
  // Adding 0 takes the sign off a negative zero.
  return (value + 0).toLocaleString('en', places).replace('-', '−');
}

/** Differences always show their sign. */
export function signed(value: number, digits = 1): string {
  const places = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return value.toLocaleString('en', { ...places, signDisplay: 'exceptZero' }).replace('-', '−');
}

/** A change in a chance, as so many in a hundred. */
export function perHundred(value: number): string {
  return signed(100 * value);
}
