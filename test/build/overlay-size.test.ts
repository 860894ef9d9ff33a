import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { parseAst } from 'rolldown/parseAst'
import { expect, test } from 'vitest'
import { ROOT } from '../support/paths.ts'

const FOLDER = join(ROOT, 'dist/overlay')

/** Returns the gzipped size of these chunks and of all that they import statically. */
function sizeOf(names: string[]) {
  const files = new Set(names.map((name) => join(FOLDER, name)))
  let bytes = 0
  for (const file of files) {
    const code = readFileSync(file, 'utf8')
    bytes += gzipSync(code).length
    for (const { source } of parseAst(code).body) if (source) files.add(join(FOLDER, source.value))
  }
  return bytes
}

// One import of a value from a file with a Zod schema is enough to break a budget.
test('the overlay’s scripts are within 8 KB before it opens, and 75 KB after', () => {
  const overlay = readdirSync(FOLDER).filter((name) => /^overlay-[\w-]{8}\.js$/.test(name))
  expect(overlay).toHaveLength(1)
  expect(sizeOf(['loader.js'])).toBeLessThan(8000)
  expect(sizeOf(['loader.js', ...overlay])).toBeLessThan(75_000)
})
