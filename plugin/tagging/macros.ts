import type { Site } from './site.ts'

const MACRO_IMPORT =
  /\bimport\s+([^'";]+?)\s+from\s*['"](?:[^'"]*[./]macro(?:\.c?js)?|fbt|fbtee)['"]/g
/** Elements that a compiler recognises by name alone. */
const COMPILED_NAME = /^fb[ts](:|$)/

/** Lingui and fbt read their elements' attributes, and would take a tag for part of the message. */
export function macroTest(code: string): (site: Site) => boolean {
  if (!/macro|fb[ts]/.test(code)) return () => false
  const clauses = [...code.matchAll(MACRO_IMPORT)].map(([, clause]) => clause)
  const names = new Set(clauses.join().match(/[\w$]+(?![\w$]|\s+as\b)/g))
  return ({ name }) => COMPILED_NAME.test(name) || names.has(name.replace(/\..*/, ''))
}
