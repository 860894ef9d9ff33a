/** Reads the scales of a project's Tailwind theme: version 4 from its CSS, and version 3 from its config. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { parse } from 'postcss-scss'
import { debugError } from '../../model/debug.ts'
import type { StyleProperty } from '../../model/styles/properties.ts'
import type { Codebase } from '../code/codebase.ts'
import { STYLESHEET } from '../code/stylesheets.ts'

/** A Tailwind theme. Each scale maps class suffixes (the `4` of `p-4`) to values, with custom entries first. */
export type TailwindTheme = {
  version: 3 | 4
  scales: Record<Exclude<StyleProperty, 'text-align'>, Map<string, string>>
  /** Tailwind 4's theme variables. They are read from the source because the page defines only those in use. */
  variables: Record<string, string>
}

type Entry = [name: string, value: string]
type Tree = { [name: string]: Tree | string | unknown[] }

const SPACING_STEPS = [
  0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56,
  64, 72, 80, 96,
]

/** Strips CSS comments, so that commented-out Tailwind directives are ignored. */
const withoutComments = (css: string): string => css.replace(/\/\*[^]*?\*\//g, '')

function themeVariablesIn(css: string): Entry[] {
  const found: Entry[] = []
  parse(css, { map: false }).walkAtRules('theme', (rule) =>
    rule.each((it) => {
      if (it.type === 'decl') found.push([it.prop, it.value])
    }),
  )
  return found
}

function readV4Theme(defaults: string, sheets: string[]): TailwindTheme {
  const own = sheets.flatMap(themeVariablesIn)
  const cleared = own.filter(([, value]) => value === 'initial').map(([name]) => name)
  const isCleared = (name: string): boolean =>
    cleared.some((it) => (it.endsWith('*') ? name.startsWith(it.slice(0, -1)) : it === name))
  const all = new Map(own.filter(([, value]) => value !== 'initial'))
  for (const [name, value] of themeVariablesIn(defaults))
    if (!all.has(name) && !isCleared(name)) all.set(name, value)
  const scale = (prefix: string): Entry[] =>
    [...all].flatMap(([name, value]): Entry[] => {
      const key = name.startsWith(`--${prefix}-`) ? name.slice(prefix.length + 3) : ''
      return key && !/--|^shadow/.test(key) ? [[key, value]] : []
    })
  const unit = all.get('--spacing')
  const steps = unit ? SPACING_STEPS.map((it): Entry => [String(it), `calc(${unit} * ${it})`]) : []
  const spacing: Entry[] = [...scale('spacing'), ...steps, ['px', '1px']]
  const colors = new Map([...scale('color'), ['transparent', 'transparent']])
  const sizes: Entry[] = [...spacing, ['auto', 'auto'], ['full', '100%'], ['fit', 'fit-content']]
  const scales = {
    color: colors,
    'background-color': colors,
    'font-size': new Map(scale('text')),
    'font-weight': new Map(scale('font-weight')),
    padding: new Map(spacing),
    margin: new Map([...spacing, ['auto', 'auto']]),
    gap: new Map(spacing),
    'border-radius': new Map([['none', '0px'], ...scale('radius'), ['full', '9999px']]),
    width: new Map(sizes),
    height: new Map(sizes),
  }
  return { version: 4, scales, variables: Object.fromEntries(all) }
}

function flatten(tree: Tree[string] | undefined, name = ''): Entry[] {
  if (Array.isArray(tree)) return flatten(String(tree[0]), name)
  if (typeof tree === 'string') return [[name, tree.replace(/\s*\/\s*<alpha-value>/, '')]]
  return Object.entries(typeof tree === 'object' ? (tree ?? {}) : {}).flatMap(([key, it]) =>
    flatten(it, [name, key === 'DEFAULT' ? '' : key].filter(Boolean).join('-')),
  )
}

/** Reads a Tailwind 3 theme. Its config is code, so it is executed with Tailwind's loader, as the dev server does. */
function readV3Theme(load: NodeJS.Require, configFile: string | undefined): TailwindTheme | null {
  const loadConfig = load('tailwindcss/loadConfig') as (file: string) => object
  const resolveConfig = load('tailwindcss/resolveConfig') as (config: object) => {
    theme: Tree
    prefix?: string
  }
  const { theme, prefix } = resolveConfig(configFile ? loadConfig(configFile) : {})
  const defaults = resolveConfig({}).theme
  const scale = (key: string): Map<string, string> => {
    const usual = new Map(flatten(defaults[key]))
    return new Map(
      flatten(theme[key]).toSorted(([a], [b]) => Number(usual.has(a)) - Number(usual.has(b))),
    )
  }
  const scales = {
    color: scale('textColor'),
    'background-color': scale('backgroundColor'),
    'font-size': scale('fontSize'),
    'font-weight': scale('fontWeight'),
    padding: scale('padding'),
    margin: scale('margin'),
    gap: scale('gap'),
    'border-radius': scale('borderRadius'),
    width: scale('width'),
    height: scale('height'),
  }
  return prefix ? null : { version: 3, scales, variables: {} }
}

/**
 * Returns the Tailwind theme of the app that contains `file`, or null if it has none or uses a class prefix or
 * `@config`. Packages and the config are loaded from `checkout`, so code that an agent wrote in a worktree never runs.
 */
export function tailwindThemeOf(
  code: Codebase,
  checkout: string,
  file: string,
): TailwindTheme | null {
  const packageDir = code.packageOf(file)
  return code.cached(`tailwind ${packageDir}`, () => {
    const all = code
      .filesMatching(STYLESHEET)
      .map((path) => ({ path, css: withoutComments(code.text(path)) }))
    const entries = all.filter(({ css }) =>
      /@import\s+["']tailwindcss[/"']|@tailwind\s+utilities/.test(css),
    )
    const entry =
      entries.find(({ path }) => code.packageOf(path) === packageDir) ??
      (entries.length === 1 ? entries[0] : undefined)
    if (!entry || /@config\b|\bprefix\(/.test(entry.css)) return null
    const folder = code.packageOf(entry.path)
    const load = createRequire(join(checkout, folder, 'package.json'))
    try {
      const { version } = load('tailwindcss/package.json') as { version: string }
      const config = code
        .filesMatching(/(^|\/)tailwind\.config\.\w+$/)
        .find((it) => code.packageOf(it) === folder)
      if (version.startsWith('3.')) return readV3Theme(load, config && join(checkout, config))
      const sheets = all.filter(
        ({ path, css }) => code.packageOf(path) === folder && css.includes('@theme'),
      )
      return readV4Theme(
        readFileSync(load.resolve('tailwindcss/theme.css'), 'utf8'),
        sheets.map(({ css }) => css),
      )
    } catch (error) {
      // Tailwind is not installed, or its config fails to load. The editor then writes no Tailwind classes.
      debugError(error)
      return null
    }
  })
}
