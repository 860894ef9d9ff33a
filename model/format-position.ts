import type { Source } from './source.ts'

/** Formats a source as `file:line:column`. It stands apart from the schema, so that the overlay loads no Zod for it. */
export function formatPosition(source: Omit<Source, 'componentName' | 'exact'>): string {
  const { filePath, lineNumber, columnNumber } = source
  return [filePath, lineNumber, lineNumber && columnNumber].filter(Boolean).join(':')
}
