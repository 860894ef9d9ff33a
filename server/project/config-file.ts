import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser'
import { CONFIG_FILE, configSchema, type Config } from '../../model/config.ts'
import { PinloopError } from '../../model/error.ts'
import { splitLines } from '../../model/text.ts'
import { describeProblem } from '../../model/validate.ts'
import { decodeText } from './decode.ts'
import { foldersUp, toProjectPath, type Layout } from './layout.ts'

function parseJson(text: string, name: string): unknown {
  const errors: ParseError[] = []
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true })
  const [first] = errors
  if (!first) return value === undefined ? {} : value
  const line = splitLines(text.slice(0, first.offset)).length
  const problem = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&')
  throw new PinloopError(
    'not-ready',
    `${name}:${line} is not valid JSON: ${problem.toLowerCase()}.`,
  )
}

/** Reads the nearest config file between the starting folder and the project's root. */
export function loadConfig(layout: Layout): Config {
  const file = foldersUp(layout.start)
    .filter((folder) => folder.length >= layout.root.length)
    .map((folder) => join(folder, CONFIG_FILE))
    .find((candidate) => existsSync(candidate))
  if (!file) return configSchema.parse({})

  const name = toProjectPath(layout, file)
  const result = configSchema.safeParse(parseJson(decodeText(readFileSync(file)), name))
  if (result.success) return result.data
  throw new PinloopError('not-ready', `${name}: ${describeProblem(result.error)}`)
}
