type Lacking<All, List extends readonly unknown[]> = [Exclude<All, List[number]>] extends [never]
  ? unknown
  : { lacks: Exclude<All, List[number]> };

/**
 * The choices that the API offers, which the SDK has only as a type. The build fails when the list
 * has a word that `All` has not, or lacks one that it has.
 */
export function allChoices<All extends string | undefined>() {
  return <const List extends readonly NonNullable<All>[]>(
    list: List & Lacking<NonNullable<All>, List>,
  ): readonly NonNullable<All>[] => list;
}
