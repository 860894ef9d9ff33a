import type { Site } from './scanner/jsx-site.ts'

const MACRO_IMPORT =
  /\bimport\s+([^'";]+?)\s+from\s*['"](?:[^'"]*[./]macro(?:\.c?js)?|fbt|fbtee)['"]/g
/** The fbt library's elements, which its compiler recognises by name, without an import. */
const COMPILED_NAME = /^fb[ts](:|$)/

/** Returns a test for Lingui and fbt translation macros, which would take a position attribute as message content. */
export function createMacroTest(code: string): (site: Site) => boolean {
  if (!/macro|fb[ts]/.test(code)) return () => false
  const clauses = [...code.matchAll(MACRO_IMPORT)].map(([, clause]) => clause)
  const names = new Set(clauses.join().match(/[\w$]+(?![\w$]|\s+as\b)/g))
  return ({ name }) => COMPILED_NAME.test(name) || names.has(name.replace(/\..*/, ''))
}
