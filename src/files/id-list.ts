/** Distinct ids, in the order met. Files mostly come sorted, and then no index is ever built. */
export class IdList {
  readonly ids: string[] = [];
  private index?: Map<string, number>;

  private positionOf(id: string): number | undefined {
    return (this.index ??= this.buildIndex()).get(id);
  }

  /** The id's position: the last, if it is new. */
  add(id: string): number {
    const { ids } = this;
    const last = ids.length - 1;
    if (id === ids[last]) return last;
    const ascends = !this.index && (last < 0 || id > ids[last]);
    const known = ascends ? undefined : this.positionOf(id);
    if (known !== undefined) return known;
    this.index?.set(id, ids.length);
    return ids.push(id) - 1;
  }

  private buildIndex(): Map<string, number> {
    const index = new Map<string, number>();
    this.ids.forEach((id, position) => index.set(id, position));
    return index;
  }
}
