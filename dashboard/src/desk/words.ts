import type { Role } from '../api/types';
import { formatCount } from '../i18n/format';

export const ROLES: Record<Role, string> = {
  caller: 'Caller',
  coordinator: 'Coordinator',
  analyst: 'Analyst',
  viewer: 'Viewer',
  admin: 'Admin',
};

export const WEEKDAYS: Record<number, string> = {
  1: 'Monday',
  2: 'Tuesday',
  3: 'Wednesday',
  4: 'Thursday',
  5: 'Friday',
  6: 'Saturday',
  7: 'Sunday',
};

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** A code such as `call_list.published`, as the words "Call list published". */
export function inWords(code: string): string {
  const words = code.replace(/[._-]/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}
