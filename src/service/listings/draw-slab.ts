import { BLOCK_SIZE, blockOf, pack, placeOf, unpackInto } from '../history/blocks.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { DrawBlock } from './call-list.entity.js';

/** The standing of someone who was not in the program when the list was drawn. */
export const NOT_DRAWN = 255;

/** One draw for one block of people. */
export class DrawSlab {
  readonly standing = new Uint8Array(BLOCK_SIZE).fill(NOT_DRAWN);
  readonly propensity = new Float64Array(BLOCK_SIZE);
  /** Only ever shown, so single precision is enough. */
  readonly index = new Float32Array(BLOCK_SIZE);
  /** For actions 2 and up. */
  otherPropensities: Float64Array[] = [];

  static unpack(packed: Buffer): DrawSlab {
    const slab = new DrawSlab();
    slab.otherPropensities = unpackInto([slab.standing, slab.propensity, slab.index], packed);
    return slab;
  }

  pack(): Buffer {
    return pack([this.standing, this.propensity, this.index, ...this.otherPropensities]);
  }
}

export async function eraseFromDraws(tx: Db, programId: string, person: number): Promise<void> {
  const blocks = await rows<DrawBlock>(
    tx,
    sql`SELECT d.* FROM draw_block d JOIN call_list l ON l.id = d.call_list_id
        WHERE program_id = ${programId} AND block = ${blockOf(person)}`,
  );
  for (const { packed, ...key } of blocks) {
    const slab = DrawSlab.unpack(packed);
    slab.standing[placeOf(person)] = NOT_DRAWN;
    slab.propensity[placeOf(person)] = slab.index[placeOf(person)] = 0;
    for (const chances of slab.otherPropensities) chances[placeOf(person)] = 0;
    await tx.update(DrawBlock, key, { packed: slab.pack() });
  }
}
