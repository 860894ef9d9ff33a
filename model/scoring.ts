/** Returns the highest-scoring candidate, or undefined if none reaches `minimum`. The first wins a tie. */
export function highestScoring<Candidate>(
  candidates: Candidate[],
  scoreOf: (candidate: Candidate) => number,
  minimum = 0,
): Candidate | undefined {
  let winner: { candidate: Candidate; score: number } | undefined
  for (const candidate of candidates) {
    const score = scoreOf(candidate)
    if (score >= minimum && (!winner || score > winner.score)) winner = { candidate, score }
  }
  return winner?.candidate
}

/** Returns all the items that share the highest score. A true score counts as higher than a false one. */
export function filterBest<Item>(items: Item[], scoreOf: (item: Item) => number | boolean): Item[] {
  const scores = items.map((it) => Number(scoreOf(it)))
  const best = Math.max(...scores)
  return items.filter((_, index) => scores[index] === best)
}
