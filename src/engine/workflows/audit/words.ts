import type { Estimate } from '../../numeric/statistics.js';

/** In English whatever the machine's language, and never as "−0.0". */
export function figure(value: number, digits = 0): string {
  const places = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  const text = Math.abs(value).toLocaleString('en', places);
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

export function percent(share: number, digits = 0): string {
  return `${figure(100 * share, digits)}%`;
}

export function interval({ low, high }: Pick<Estimate, 'low' | 'high'>, digits = 1): string {
  return `${figure(low, digits)} to ${figure(high, digits)}`;
}
