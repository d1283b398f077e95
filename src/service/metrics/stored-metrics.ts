import { CLOCK_SLACK_MS, later } from '../platform/clock.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';

/** One value of a metric. Every other member is a label. */
export type Sample = { readonly value: number } & Readonly<Record<string, string | number>>;

export interface Reading {
  readonly name: string;
  readonly help: string;
  readonly samples: readonly Sample[];
}

const seconds = (interval: Sql): Sql => sql`extract(epoch FROM ${interval})::float8`;

function queries(now: Date): (Omit<Reading, 'samples'> & { query: Sql })[] {
  const ageOf = (time: Sql): Sql => seconds(sql`${now}::timestamptz - ${time}`);
  return [
    {
      name: 'jobs',
      help: 'Jobs, by kind and status.',
      query: sql`SELECT kind, status, count(*) AS value FROM job GROUP BY kind, status`,
    },
    {
      name: 'job_setbacks',
      help: 'Attempts that ended in a crash or a lost worker.',
      query: sql`SELECT kind, sum(jsonb_array_length(setbacks)) AS value FROM job GROUP BY kind`,
    },
    {
      name: 'last_job_duration_seconds',
      help: 'How long the latest successful job of each kind ran.',
      query: sql`SELECT DISTINCT ON (kind) kind, ${seconds(sql`ended_at - started_at`)} AS value
                 FROM job WHERE status = 'succeeded' ORDER BY kind, serial DESC`,
    },
    {
      name: 'oldest_unfinished_job_age_seconds',
      help: 'Time since the oldest queued or running job was asked for; 0 if there is none.',
      query: sql`SELECT coalesce(${ageOf(sql`min(created_at)`)}, 0) AS value
                 FROM job WHERE ended_at IS NULL`,
    },
    {
      name: 'last_list_age_seconds',
      help: "Time since a program's last list was published, or since it was created if it has none.",
      query: sql`SELECT p.id AS program, ${ageOf(sql`coalesce(max(published_at), p.created_at)`)} AS value
                 FROM program p LEFT JOIN call_list l ON l.program_id = p.id AND status = 'published'
                   AND published_at < ${later(now, CLOCK_SLACK_MS)}
                 GROUP BY p.id`,
    },
    {
      name: 'lists_paused',
      help: '1 while a restore waits for an admin to confirm it.',
      query: sql`SELECT least(count(*), 1) AS value FROM restore WHERE confirmed_at IS NULL`,
    },
  ];
}

/** Read from the database, so they cover every worker and are the same on every instance. */
export async function readStoredMetrics(db: Db, now: Date): Promise<Reading[]> {
  const readings: Reading[] = [];
  for (const { query, ...metric } of queries(now)) {
    readings.push({ ...metric, samples: await rows<Sample>(db, query) });
  }
  return readings;
}
