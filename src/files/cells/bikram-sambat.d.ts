declare module 'bikram-sambat' {
  const library: {
    /** Throws for a day that its tables lack. */
    toGreg(year: number, month: number, day: number): { year: number; month: number; day: number };
  };
  export default library;
}
