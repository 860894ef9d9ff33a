import leven from 'leven'

/** Returns a "Did you mean" sentence for a mistyped word, or a list of all valid words if none is close. */
export function didYouMean(wrong: string, known: readonly string[]): string {
  const plain = (word: string): string => word.toLowerCase().replace(/[-_]/g, '')
  const distance = (word: string): number =>
    plain(wrong).length > 2 && plain(word).startsWith(plain(wrong))
      ? 1
      : leven(plain(wrong), plain(word))
  const [best] = [...known].sort((a, b) => distance(a) - distance(b))
  return best && distance(best) <= Math.max(2, wrong.length / 3)
    ? `Did you mean "${best}"?`
    : `It takes ${known.join(', ')}.`
}
