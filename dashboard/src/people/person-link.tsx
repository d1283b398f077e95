import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { nameOf } from '../calls/results';
import { useProgram } from '../desk/context';

/** The parameters of the routes about one person. */
export function usePersonPath(beneficiaryId: string): {
  params: { path: { id: string; beneficiaryId: string } };
} {
  return { params: { path: { id: useProgram().id, beneficiaryId } } };
}

/** An id is any text at all, and only a query keeps any text intact. */
export function PersonLink(person: { beneficiaryId: string; name?: string | null }): ReactNode {
  const query = new URLSearchParams({ id: person.beneficiaryId });
  return (
    <Link to={`/people?${query.toString()}`}>
      <bdi>{nameOf(person)}</bdi>
    </Link>
  );
}
