export type RecordStatus = 'anchored' | 'pending' | 'missing';

/** A proof has no receipt until its keys are anchored too. A missing key is asked about by itself. */
export function statusOf(
  record: { readonly hash: string; readonly key_hashes: readonly string[] },
  indexes: ReadonlyMap<string, bigint>,
  anchoredSize: bigint,
): RecordStatus {
  if (!indexes.has(record.hash)) return 'missing';
  const isAnchored = (hash: string): boolean => (indexes.get(hash) ?? anchoredSize) < anchoredSize;
  return [record.hash, ...record.key_hashes].every(isAnchored) ? 'anchored' : 'pending';
}
