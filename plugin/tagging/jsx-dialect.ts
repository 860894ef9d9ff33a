import type { ResolvedConfig } from 'vite'
import type { TagStyle } from './tag-file.ts'

/** The Vite plugins that compile JSX themselves, always for the automatic runtime. */
const AUTOMATIC_PLUGIN = /^(vite:react-swc|react-router$)/
const FOREIGN_PLUGIN = /^(solid$|vite:vue-jsx|preact:|vite:preact|vite-plugin-qwik)/
const FOREIGN_SOURCE = /^(preact|solid-js|vue|hono|@builder\.io\/qwik|@qwik\.dev\/core)(\/|$)/
const IMPORTS_REACT = /\bfrom\s*['"]react(-dom(\/\w+)?)?['"]/

/** The JSX settings in Vite's config: `oxc` in Vite 8, and `esbuild` in earlier versions. */
type JsxSettings = {
  oxc?: false | { jsx?: string | { runtime?: string; importSource?: string } }
  esbuild?: false | { jsx?: string; jsxImportSource?: string }
}

export type Dialect = {
  /** Whether JSX is known to use the automatic runtime. If not, Pinloop wraps JSX in calls, which suits any runtime. */
  automatic: boolean
  /** True if some of the project's JSX is not React's. Its compiler would leave Pinloop's position attribute in. */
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

/** Chooses how to mark a file's JSX with positions; null if it is not React's. Pragmas override project settings. */
export function styleFor(code: string, { automatic, foreign }: Dialect): TagStyle | null {
  if (!foreign && !code.includes('jsx')) return automatic ? 'attribute' : 'call'
  const source = /@jsxImportSource\s+([^\s*]+)/.exec(code)?.[1]
  if (source ? FOREIGN_SOURCE.test(source) : foreign && !IMPORTS_REACT.test(code)) return null
  // Wrap JSX in calls if the file names a JSX runtime, as that text could be mistaken for the compiler's own import.
  const needsCall = !automatic || /@jsxRuntime\s+classic|@jsx\s|\/jsx-(dev-)?runtime/.test(code)
  return needsCall ? 'call' : 'attribute'
}
