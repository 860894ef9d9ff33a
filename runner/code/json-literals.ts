import { parseTree, type Node as JsonNode } from 'jsonc-parser'
import type { Codebase } from './codebase.ts'
import type { Literal } from './literal.ts'

export const jsonTreeOf = (code: Codebase, file: string): JsonNode | undefined =>
  code.cached(`json ${file}`, () => parseTree(code.text(file)))

/** Returns the source range of a JSON string (inside its quotes) or number. */
export function jsonLiteral(file: string, { type, offset, length }: JsonNode): Literal {
  return type === 'string'
    ? { file, start: offset + 1, end: offset + length - 1, syntax: 'json' }
    : { file, start: offset, end: offset + length, syntax: 'number' }
}
