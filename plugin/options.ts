import { inspect } from 'node:util'
import type { FilterPattern } from 'vite'
import { PinloopError } from '../model/error.ts'

export type NamePattern = string | RegExp | readonly (string | RegExp)[]

export type PinloopOptions = {
  /** Tags only these files. Globs are from Vite's root. */
  include?: FilterPattern
  /** Leaves these files untagged, so that their elements name the place where they are used. */
  exclude?: FilterPattern
  /** Tags only the JSX in the bodies of these components. */
  includeComponents?: NamePattern
  /** Leaves the JSX in the bodies of these components untagged. */
  excludeComponents?: NamePattern
  /** Keeps the tags and the overlay in `vite build`, for a staging site. It publishes source paths. */
  build?: boolean
}

const isPattern = (value: unknown): boolean =>
  [value ?? []].flat().every((it) => typeof it === 'string' || it instanceof RegExp)
const PATTERN = [isPattern, 'a string, a regular expression or a list of them'] as const

const CHECKS: Record<string, readonly [(value: unknown) => boolean, string]> = {
  include: PATTERN,
  exclude: PATTERN,
  includeComponents: PATTERN,
  excludeComponents: PATTERN,
  build: [(value) => typeof value === 'boolean', 'true or false'],
}

export function checkOptions(options: PinloopOptions): void {
  for (const [name, value] of Object.entries(options)) {
    const [isValid, expected] = CHECKS[name] ?? []
    if (!isValid) {
      throw new PinloopError(
        'invalid',
        `pinloop() has no option "${name}". It takes ${Object.keys(CHECKS).join(', ')}.`,
      )
    }
    if (value !== undefined && !isValid(value)) {
      throw new PinloopError(
        'invalid',
        `pinloop(): "${name}" must be ${expected}, and is ${inspect(value)}.`,
      )
    }
  }
}

function matches(pattern: NamePattern, name: string | null): boolean {
  return (
    name !== null &&
    [pattern].flat().some((it) => (typeof it === 'string' ? it === name : name.search(it) !== -1))
  )
}

export function componentFilter({
  includeComponents,
  excludeComponents = [],
}: PinloopOptions): (name: string | null) => boolean {
  return (name) =>
    (!includeComponents || matches(includeComponents, name)) && !matches(excludeComponents, name)
}
