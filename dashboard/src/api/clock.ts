const ERROR_KEY = 'callplan.clockError';
/** No two time zones are further apart. The service takes a smaller error as it comes. */
const WIDEST_ZONES_MS = 26 * 3_600_000;

/** Remembers how far this device's clock is from the service's, so that it is known offline too. */
export function noteServiceTime(time: string): void {
  const error = Date.now() - Date.parse(time);
  if (Math.abs(error) > WIDEST_ZONES_MS) localStorage.setItem(ERROR_KEY, String(error));
  else localStorage.removeItem(ERROR_KEY);
}

/** The time now: by the service's clock, if this device's was last found to be days out. */
export function trueNow(): number {
  return Date.now() - Number(localStorage.getItem(ERROR_KEY));
}
