export interface IndexTable {
  /** Shape [arm][state]. */
  readonly indices: Float64Array;
  /** Per arm: 1 if indexable, else 0. */
  readonly indexable: Uint8Array;
}
