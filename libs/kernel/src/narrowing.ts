/** Applies each test in turn, and passes over one that no candidate meets. */
export function narrow<T>(
  candidates: readonly T[],
  ...tests: readonly ((candidate: T) => boolean)[]
): readonly T[] {
  return tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), candidates);
}
