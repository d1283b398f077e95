import { t } from 'i18next';
import { ApiError, isLoggedOut, Unreachable } from '../api/errors';

/** A failure whose message was written for the user. */
export class UserError extends Error {}

export function explain(error: unknown): string {
  if (error instanceof Unreachable) return t('errors.unreachable');
  if (isLoggedOut(error)) return t('errors.loggedOut');
  if (error instanceof ApiError || error instanceof UserError) return error.message;
  return t('errors.unexpected');
}
