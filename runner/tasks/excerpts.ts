import type { Annotation } from '../../model/annotations/annotation.ts'
import { plainText } from '../../model/files/text-file.ts'
import { groupBy } from '../../model/group-by.ts'
import { shorten } from '../../model/text.ts'
import { readContent } from '../../project/system/text-files.ts'

const LINES_AROUND = 3
const MAX_EXCERPTS = 8
const LINE_CHARACTERS = 300

export type Excerpt = { path: string; first: number; text: string }

/** Returns the source lines around each target's JSX and origins. Nearby positions share one excerpt. */
export function excerptsOf(
  root: string,
  { targets }: Annotation,
  files: ReadonlySet<string>,
): Excerpt[] {
  const sources = targets.flatMap(({ source, origins }) => {
    const { text, component, styles } = origins ?? {}
    return [text, source, component, ...(styles ?? [])]
  })
  // Quote only files that git lists: a note can name any path, and an ignored file may hold secrets.
  const places = sources.flatMap((it) =>
    it?.lineNumber && files.has(it.filePath) ? { path: it.filePath, line: it.lineNumber } : [],
  )
  const excerpts: Excerpt[] = []
  for (const [path, wanted] of groupBy(places, (it) => it.path)) {
    const lines = plainText(readContent(root, path) ?? null).split('\n')
    const ranges: [first: number, last: number][] = []
    for (const { line } of wanted.toSorted((a, b) => a.line - b.line)) {
      const previous = ranges.at(-1)
      if (previous && line - LINES_AROUND <= previous[1] + 1) previous[1] = line + LINES_AROUND
      else ranges.push([Math.max(1, line - LINES_AROUND), line + LINES_AROUND])
    }
    for (const [first, last] of ranges) {
      const quoted = lines.slice(first - 1, last).map((it) => shorten(it, LINE_CHARACTERS))
      excerpts.push({ path, first, text: quoted.join('\n') })
    }
  }
  return excerpts.filter(({ text }) => text.trim()).slice(0, MAX_EXCERPTS)
}
