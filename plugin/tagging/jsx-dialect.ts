import type { ResolvedConfig } from 'vite'
import type { TagStyle } from './tag-file.ts'

/** These compile JSX themselves, for the automatic runtime. */
const AUTOMATIC_PLUGIN = /^(vite:react-swc|react-router$)/
const FOREIGN_PLUGIN = /^(solid$|vite:vue-jsx|preact:|vite:preact|vite-plugin-qwik)/
const FOREIGN_SOURCE = /^(preact|solid-js|vue|hono|@builder\.io\/qwik|@qwik\.dev\/core)(\/|$)/
const IMPORTS_REACT = /\bfrom\s*['"]react(-dom(\/\w+)?)?['"]/

/** The JSX settings of Vite 8, and of the versions before it. */
type JsxSettings = {
  oxc?: false | { jsx?: string | { runtime?: string; importSource?: string } }
  esbuild?: false | { jsx?: string; jsxImportSource?: string }
}

export type Dialect = {
  /** Where only a tsconfig could tell, this is false: calls are right under either runtime. */
  automatic: boolean
  /** Some of the project's JSX is another framework's, whose compiler would keep a tag. */
  foreign: boolean
}

export function dialectOf(config: ResolvedConfig): Dialect {
  const { oxc, esbuild } = config as JsxSettings
  const older = esbuild ? { runtime: esbuild.jsx, importSource: esbuild.jsxImportSource } : {}
  const { runtime, importSource = '' } = oxc && typeof oxc.jsx === 'object' ? oxc.jsx : older
  const has = (pattern: RegExp): boolean => config.plugins.some(({ name }) => pattern.test(name))
  return {
    automatic: runtime ? runtime === 'automatic' : has(AUTOMATIC_PLUGIN),
    foreign: has(FOREIGN_PLUGIN) || FOREIGN_SOURCE.test(importSource),
  }
}

/** How to tag a file, or null where its JSX is not React's. Its pragmas override the project. */
export function styleFor(code: string, { automatic, foreign }: Dialect): TagStyle | null {
  if (!foreign && !code.includes('jsx')) return automatic ? 'attribute' : 'call'
  const source = /@jsxImportSource\s+([^\s*]+)/.exec(code)?.[1]
  if (source ? FOREIGN_SOURCE.test(source) : foreign && !IMPORTS_REACT.test(code)) return null
  // A file that names a runtime itself has text that must not pass for the compiler's import.
  return automatic && !/@jsxRuntime\s+classic|@jsx\s|\/jsx-(dev-)?runtime/.test(code)
    ? 'attribute'
    : 'call'
}
