import { inspect } from 'node:util'
import type { FilterPattern } from 'vite'
import { PinloopError } from '../model/error.ts'
import { didYouMean } from '../model/did-you-mean.ts'
import type { OverlaySettings } from '../model/overlay-options.ts'

export type NamePattern = string | RegExp | readonly (string | RegExp)[]

export type PinloopOptions = OverlaySettings & {
  /** Records the source positions of JSX only in these files. Globs are relative to Vite's root. */
  include?: FilterPattern
  /** Records no source positions in these files. Their elements then point to the JSX that uses their components. */
  exclude?: FilterPattern
  /** Records source positions only for the JSX in the bodies of these components. */
  includeComponents?: NamePattern
  /** Records no source positions for the JSX in the bodies of these components. */
  excludeComponents?: NamePattern
  /** Includes source positions and the overlay in `vite build`, for a staging site. This publishes source paths. */
  build?: boolean
  /** For a staging build: the URL of the team server that receives its notes, and a `submit` token for that server. */
  endpoint?: string | undefined
  token?: string | undefined
}

const isPattern = (value: unknown): boolean =>
  [value ?? []].flat().every((it) => typeof it === 'string' || it instanceof RegExp)
const PATTERN = [isPattern, 'a string, a regular expression or a list of them'] as const

type Check = readonly [isValid: (value: unknown) => boolean, expected: string]

const isText = (value: unknown): boolean => typeof value === 'string' && value !== ''
const oneOf = (...values: unknown[]): Check => [
  (value) => values.includes(value),
  values.map((it) => inspect(it)).join(' or '),
]

const OVERLAY_CHECKS: Record<keyof OverlaySettings, Check> = {
  hotkey: [isText, 'a string such as "alt+a"'],
  output: oneOf('markdown', 'json', 'both'),
  routes: [
    (value) => Array.isArray(value) && value.every(isText),
    'a list such as ["/orders/:id"]',
  ],
  theme: oneOf('light', 'dark', 'auto'),
  accent: [isText, 'a CSS colour'],
  locale: oneOf('en', 'fr'),
  mode: oneOf('live', 'batch'),
  screenshots: oneOf(true, false),
  flight: oneOf(true, false),
  wrap: [
    (value) => Array.isArray(value) && value.every(oneOf('console', 'fetch')[0]),
    'a list of "console" and "fetch"',
  ],
}

export function overlaySettings(options: PinloopOptions): OverlaySettings {
  return Object.fromEntries(Object.entries(options).filter(([name]) => name in OVERLAY_CHECKS))
}

const CHECKS: Record<string, Check> = {
  include: PATTERN,
  exclude: PATTERN,
  includeComponents: PATTERN,
  excludeComponents: PATTERN,
  build: oneOf(true, false),
  endpoint: [isText, 'an address such as "https://feedback.example.com"'],
  token: [
    (value) => String(value).startsWith('pl_submit_'),
    'a submit token, since the build publishes it',
  ],
  ...OVERLAY_CHECKS,
}

export function checkOptions(options: PinloopOptions): void {
  for (const [name, value] of Object.entries(options)) {
    const [isValid, expected] = CHECKS[name] ?? []
    if (!isValid) {
      const hint = didYouMean(name, Object.keys(CHECKS))
      throw new PinloopError('invalid', `pinloop() has no option "${name}". ${hint}`)
    }
    if (value === undefined || isValid(value)) continue
    const actual = name === 'token' ? 'not' : inspect(value)
    throw new PinloopError('invalid', `pinloop(): "${name}" must be ${expected}, and is ${actual}.`)
  }
}

function matches(pattern: NamePattern, name: string | null): boolean {
  if (name === null) return false
  const patterns = [pattern].flat()
  return patterns.some((it) => (typeof it === 'string' ? it === name : name.search(it) !== -1))
}

export function componentFilter(options: PinloopOptions): (name: string | null) => boolean {
  const { includeComponents, excludeComponents = [] } = options
  return (name) =>
    (!includeComponents || matches(includeComponents, name)) && !matches(excludeComponents, name)
}
