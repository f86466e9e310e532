/** Far fewer than one statement can delete within its time limit. */
const ROWS_AT_ONCE = 50_000;

/** Deletes up to `limit` rows that are due. Prisma's `deleteMany` has this shape. */
export type DeleteSome = (limit: number) => Promise<{ count: number }>;

/** Deletes all that is due, however much has gathered, a statement at a time. */
export async function deleteInBatches(
  deleteSome: DeleteSome,
  stopping?: AbortSignal,
): Promise<void> {
  while (!stopping?.aborted) {
    const { count } = await deleteSome(ROWS_AT_ONCE);
    if (count < ROWS_AT_ONCE) return;
  }
}
