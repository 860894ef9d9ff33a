import type { Annotation } from './annotation.ts'

export type Searchable = Pick<Annotation, 'id' | 'note' | 'targets' | 'page' | 'file'> & {
  messages: { body: string }[]
}

/** Text is lower-cased for search here and not in SQL, because SQLite handles only ASCII case and cuts text at NUL. */
const normalize = (text: string): string =>
  text.normalize('NFC').toLowerCase().replaceAll('\0', ' ')

const withoutAccents = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '')

/** Returns an annotation's searchable text. The database holds it in a column, so a change here needs a migration. */
export function searchTextOf({ id, note, targets, page, file, messages }: Searchable): string {
  const fields = [
    id,
    page?.path.replaceAll('\0', ''),
    note,
    file?.path,
    ...targets.flatMap(({ source, element }) => [
      source?.filePath,
      source?.componentName,
      element.text.slice(0, 200),
    ]),
    ...messages.map(({ body }) => body),
  ]
  return normalize(fields.join('\n'))
}

/** Splits a query into the words that must all occur in an annotation's search text. */
export const searchWordsOf = (query: string): string[] => normalize(query).match(/\S+/g) ?? []

/** Searches annotations in memory. Unlike the database's search, it ignores accents, so "cafe" finds "café". */
export function matchesSearch(annotation: Searchable, query: string): boolean {
  if (!query) return true
  const text = withoutAccents(searchTextOf(annotation))
  return searchWordsOf(query).every((word) => text.includes(withoutAccents(word)))
}
