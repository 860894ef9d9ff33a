import { posix } from 'node:path'
import type { Codebase } from './codebase.ts'
import { resolveImport } from './resolve-import.ts'
import { parseCssRules, type StyleRule } from './style-rules.ts'

export const STYLESHEET = /\.(css|scss|less|pcss|postcss)$/

const IMPORT = /@(?:import|use|forward)\s+(?:url\(\s*)?["']([^"'\n]+)["']/g

function resolveStylesheet(code: Codebase, specifier: string, from: string): string | undefined {
  const partial = specifier.replace(/[^/]+$/, '_$&')
  const names = [specifier, partial, `${specifier}/index`, `${specifier}/_index`].flatMap((name) =>
    ['', '.scss', '.css', '.less'].map((extension) => name + extension),
  )
  return (
    names.map((it) => posix.join(posix.dirname(from), it)).find((it) => code.files.has(it)) ??
    names.map((it) => resolveImport(code, it, from)).find((it) => it && STYLESHEET.test(it))
  )
}

/** Returns a stylesheet's rules, preceded by the rules of the project stylesheets that it imports. */
export function readStylesheetRules(
  code: Codebase,
  file: string,
  visited = new Set<string>(),
): StyleRule[] {
  if (visited.has(file) || !STYLESHEET.test(file)) return []
  visited.add(file)
  const text = code.text(file)
  const imported = [...text.matchAll(IMPORT)].flatMap(
    ([, specifier = '']) => resolveStylesheet(code, specifier, file) ?? [],
  )
  const span = { file, start: 0, end: text.length }
  const own = code.cached(`rules ${file}`, () => parseCssRules(text, span))
  return [...imported.flatMap((it) => readStylesheetRules(code, it, visited)), ...own]
}
