/** Data in the shape of a class that exists only to carry decorators, and not an instance of it. */
export type Plain<T> = T extends Date | Uint8Array
  ? T
  : T extends object
    ? { [Key in keyof T]: Plain<T[Key]> }
    : T;
