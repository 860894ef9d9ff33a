import { diffLineChanges, similarity } from './line-diff.ts'
import { highestScoring } from '../scoring.ts'

/** A line and a column in a file, both counted from 1. */
export type Position = { line: number; column: number | null }

/** Maps a position to a newer version of its file. For a rewritten or removed line it guesses: `exact` is false. */
export type PositionMap = (position: Position) => Position & { exact: boolean }

const REWRITTEN_SIMILARITY = 0.4

const wordsOf = (line: string): string[] => line.match(/[\p{L}\d_$]+|<\/?/gu) ?? []
const indentOf = (line: string): number => line.length - line.trimStart().length

/** Finds the column in the rewritten line `now` of the JSX tag that started at `column` in the line `then`. */
function columnIn(now: string, then: string, column: number): number | null {
  if (now.trim() === then.trim()) return column + indentOf(now) - indentOf(then)
  const tag = /^<[\w$.:-]*/.exec(then.slice(column - 1))?.[0]
  return (tag && now.indexOf(tag) + 1) || null
}

/** Returns a function that maps positions in one version of a file's text to another version. */
export function mapPositions(before: string, after: string): PositionMap {
  const [then, now] = [before.split('\n'), after.split('\n')]
  const [thenTrimmed, nowTrimmed] = [then.map((it) => it.trim()), now.map((it) => it.trim())]
  let shift = 0
  const changes = diffLineChanges(thenTrimmed, nowTrimmed).map(({ start, end, lines }) => {
    const added = lines.map((_, offset) => start + shift + offset)
    const first = start + shift
    shift += lines.length - (end - start)
    return { start, end, first, added, shift }
  })

  function follow(index: number): { index: number; exact: boolean } {
    const last = changes.findLast(({ start }) => start <= index)
    if (!last || last.end <= index) return { index: index + (last?.shift ?? 0), exact: true }
    const text = thenTrimmed[index] ?? ''
    const moved = changes.flatMap(({ added }) => added).filter((it) => nowTrimmed[it] === text)
    if (moved[0] !== undefined && moved.length === 1) return { index: moved[0], exact: true }
    const scoreOf = (it: number): number => similarity(wordsOf(text), wordsOf(nowTrimmed[it] ?? ''))
    const guess = highestScoring(last.added, scoreOf, REWRITTEN_SIMILARITY) ?? last.first
    return { index: Math.min(guess, now.length - 1), exact: false }
  }

  return ({ line, column }) => {
    const { index, exact } = follow(line - 1)
    const at = column && columnIn(now[index] ?? '', then[line - 1] ?? '', column)
    return { line: index + 1, column: at, exact }
  }
}
