export type Ids = Readonly<Record<string, readonly string[]>>;

export function union(...all: readonly Ids[]): Record<string, string[]> {
  const kinds = new Set(all.flatMap((each) => Object.keys(each)));
  return Object.fromEntries(
    [...kinds].map((kind) => [kind, [...new Set(all.flatMap((each) => each[kind] ?? []))]]),
  );
}

export function sizeOf(ids: Ids): number {
  return Object.values(ids).flat().length;
}

export function overlap(a: Ids, b: Ids): boolean {
  return sizeOf(union(a, b)) < sizeOf(union(a)) + sizeOf(union(b));
}
