// Both take an item from their source only when it is needed.

export function* slicesOf<Item>(items: Iterable<Item>, size: number): Generator<Item[]> {
  let slice: Item[] = [];
  for (const item of items) {
    if (slice.push(item) < size) continue;
    yield slice;
    slice = [];
  }
  if (slice.length > 0) yield slice;
}

/**
 * Groups items and keeps their order. The first group streams past while the others are set aside,
 * so read it to its end before you ask for the next.
 */
export function* groupsOf<Item>(
  items: IterableIterator<Item>,
  keyOf: (item: Item) => string,
): Generator<{ first: Item; group: Iterable<Item> }> {
  const head = items.next();
  if (head.done) return;
  const [first, others] = [head.value, new Array<Item>()];
  function* likeTheFirst(): Generator<Item> {
    yield first;
    for (const item of items) {
      if (keyOf(item) === keyOf(first)) yield item;
      else others.push(item);
    }
  }
  yield { first, group: likeTheFirst() };
  for (const group of Map.groupBy(others, keyOf).values()) yield* groupsOf(group.values(), keyOf);
}
