// The package is held at 1.5.1, which has no types, because loading 1.6.0 crashes Node 20.
declare module 'fs-native-extensions' {
  /** Takes the system's exclusive lock on an open file, unless someone else holds it. */
  export function tryLock(fd: number): boolean;
}
