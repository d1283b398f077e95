import { afterEach, describe } from 'vitest';
import { access } from './suites/access.js';
import { badRequests } from './suites/bad-requests.js';
import { callLists } from './suites/call-lists.js';
import { callers } from './suites/callers.js';
import { entries } from './suites/entries.js';
import { fairShares } from './suites/fair-shares.js';
import { jobs } from './suites/jobs.js';
import { models } from './suites/models.js';
import { outcomes } from './suites/outcomes.js';
import { schedules } from './suites/schedules.js';
import { twelveWeeks } from './suites/twelve-weeks.js';
import { onEachBackend } from './support/backends.js';
import { START, useService } from './support/service.js';

// Starting a service costs more than most suites do, so these share one for each database.
onEachBackend('the service', (backend) => {
  const t = useService(backend);
  afterEach(async () => {
    await t.query('DELETE FROM schedule');
    t.clock.set(START);
  });

  describe('access', () => access(t));
  describe('bad requests', () => badRequests(t));
  describe('call lists', () => callLists(t));
  describe('entries', () => entries(t));
  describe('fair shares', () => fairShares(t));
  describe('callers', () => callers(t));
  describe('outcomes and erasure', () => outcomes(t));
  describe('models', () => models(t));
  describe('jobs', () => jobs(t));
  describe('schedules', () => schedules(t));
  describe('a new program', () => twelveWeeks(t));
});
