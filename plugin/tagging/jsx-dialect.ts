import type { ResolvedConfig } from 'vite'

/** These compile JSX themselves, always for the automatic runtime. */
const AUTOMATIC_PLUGIN = /^(vite:react-swc|react-router$)/

/** The JSX settings of Vite 8, and of the versions before it. */
type JsxSettings = {
  oxc?: false | { jsx?: string | { runtime?: string } }
  esbuild?: false | { jsx?: string }
}

/**
 * Whether the project is known to use the automatic runtime. Where only a tsconfig could tell, the
 * answer is no: wrapping expressions is right under either runtime.
 */
export function usesAutomaticRuntime(config: ResolvedConfig): boolean {
  const { oxc, esbuild } = config as JsxSettings
  const runtime = oxc && typeof oxc.jsx === 'object' ? oxc.jsx.runtime : esbuild && esbuild.jsx
  return runtime
    ? runtime === 'automatic'
    : config.plugins.some(({ name }) => AUTOMATIC_PLUGIN.test(name))
}

/** A pragma in a file overrides the project's setting. */
export function isAutomatic(code: string, byDefault: boolean): boolean {
  if (!code.includes('@jsx')) return byDefault
  return byDefault && !/@jsxRuntime\s+classic|@jsx\s/.test(code)
}
