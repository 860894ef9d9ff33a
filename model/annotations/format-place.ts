import { formatPosition } from '../format-position.ts'
import type { Annotation } from './annotation.ts'

/** Formats an annotation's source position, file or page. Returns an empty string for a note on the whole project. */
export function formatPlace({ targets, file, page }: Annotation): string {
  const source = targets[0]?.source
  if (source) return formatPosition(source)
  return file ? [file.path, file.line].filter(Boolean).join(':') : (page?.path ?? '')
}
