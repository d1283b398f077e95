import createFetchClient from 'openapi-fetch';
import createQueryHooks from 'openapi-react-query';
import { ApiError, Unreachable } from './errors';
import type { paths } from './schema';

export const api = createFetchClient<paths>();

api.use({
  async onResponse({ response }) {
    if (response.ok) return;
    if (!response.headers.get('Content-Type')?.includes('problem+json')) throw new Unreachable();
    throw new ApiError(response.status, (await response.json()) as object);
  },
  onError: ({ error }) => new Unreachable(undefined, { cause: error }),
});

export const { useQuery: useApi, queryOptions: apiQuery } = createQueryHooks(api);

/** The body of an answer. Failures have been thrown already. */
export async function bodyOf<Body>(request: Promise<{ data?: Body }>): Promise<Body> {
  const { data } = await request;
  if (data === undefined) throw new Unreachable();
  return data;
}

/** The parameters of a route that has only an `{id}`. */
export function byId(id: string): { params: { path: { id: string } } } {
  return { params: { path: { id } } };
}
