/** Groups values by key, in the order in which the keys first appear. Node 20 has no `Map.groupBy`. */
export function groupBy<Row, Key, Value = Row>(
  rows: Row[],
  keyOf: (row: Row) => Key,
  valueOf = (row: Row) => row as unknown as Value,
): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>()
  for (const row of rows) {
    const group = groups.get(keyOf(row))
    if (group) group.push(valueOf(row))
    else groups.set(keyOf(row), [valueOf(row)])
  }
  return groups
}
