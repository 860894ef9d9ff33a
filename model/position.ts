import type { Annotation } from './annotation.ts'
import type { Source } from './source.ts'

export function formatPosition(source: Source): string {
  const { filePath, lineNumber, columnNumber } = source
  return [filePath, lineNumber, lineNumber && columnNumber].filter(Boolean).join(':')
}

/** Where an annotation is, in a few words, or an empty string for the whole project. */
export function formatPlace({ targets, file, page }: Annotation): string {
  const source = targets[0]?.source
  if (source) return formatPosition(source)
  return file ? [file.path, file.line].filter(Boolean).join(':') : (page?.path ?? '')
}
