import { readFileSync } from 'node:fs'
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser'
import { PinloopError } from '../../model/error.ts'
import { splitLines } from '../../model/printing.ts'
import { decodeText } from '../../model/text-encoding.ts'

/** Reads a hand-written JSON file, allowing comments, trailing commas and encodings other than UTF-8. */
export function readJson(file: string, name: string): unknown {
  const text = decodeText(readFileSync(file), name)
  const errors: ParseError[] = []
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true })
  const [first] = errors
  if (!first) return value === undefined ? {} : value
  const line = splitLines(text.slice(0, first.offset)).length
  const problem = printParseErrorCode(first.error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase()
  throw new PinloopError('not-ready', `${name}:${line} is not valid JSON: ${problem}.`)
}
