/** A sentence that names a result's covariates, if it has any. */
export function allowedFor(covariates: readonly string[] = []): string[] {
  const names = covariates.map((name) => `"${name}"`).join(', ');
  return names ? [`Allowed for, as recorded on each row of the history: ${names}.`] : [];
}
