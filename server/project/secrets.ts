import { PinloopError } from '../../model/error.ts'

const variableOf = (value: string): string | undefined =>
  /^\$\{?([A-Z_][A-Z\d_]*)\}?$/i.exec(value)?.[1]

/** The variables that a part of the config names, at any depth. */
export function variablesIn(value: unknown): string[] {
  if (typeof value === 'string') return [variableOf(value) ?? []].flat()
  return typeof value === 'object' && value ? Object.values(value).flatMap(variablesIn) : []
}

/** A config is committed, so it can name a variable in place of a secret. */
export function readSecret(value: string): string {
  const name = variableOf(value)
  const found = name ? process.env[name]?.trim() : value
  if (found) return found
  throw new PinloopError(
    'not-ready',
    `The config names the variable ${name}, which is not set. Set it, and start again.`,
  )
}
