import { sum } from '../../engine/numeric/statistics.js';
import { blockOf, placeOf } from '../history/blocks.js';
import { DrawBlock } from '../listings/call-list.entity.js';
import { DrawSlab } from '../listings/draw-slab.js';
import { Entry } from '../listings/entry.entity.js';
import { EXPLANATIONS, standingName } from '../listings/standings.js';
import type { Db } from '../platform/database/sql.js';
import type { Plain } from '../platform/plain.js';
import type { StandingView } from './call-lists.dto.js';

/** Why a person is, or is not, on a list. */
export async function standingOf(
  db: Db,
  callListId: string,
  person: number,
): Promise<Plain<StandingView>> {
  const block = await db.findOneBy(DrawBlock, { callListId, block: blockOf(person) });
  const entry = await db.findOneBy(Entry, { callListId, person });
  const slab = block ? DrawSlab.unpack(block.packed) : new DrawSlab();
  const place = placeOf(person);
  const drawn = standingName(slab.standing[place]);
  const standing = entry?.index === null ? 'promised' : drawn;
  const since = entry?.withdrawnFor ? ' They have since been withdrawn from it.' : '';
  const chances = [slab.propensity, ...slab.otherPropensities].map((column) => column[place]);
  return {
    listed: entry !== null,
    standing,
    explanation: EXPLANATIONS[standing] + since,
    propensity: entry?.propensity ?? sum(chances),
    action: entry?.action ?? 0,
    index: entry?.index ?? (drawn === 'notEnrolled' ? null : slab.index[place]),
    entryId: entry?.id ?? null,
    rank: entry?.rank ?? null,
    withdrawnFor: entry?.withdrawnFor ?? null,
  };
}
