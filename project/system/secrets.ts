import { PinloopError } from '../../model/error.ts'

const variableOf = (value: string): string | undefined =>
  /^\$\{?([A-Z_][A-Z\d_]*)\}?$/i.exec(value)?.[1]

/** Lists the environment variables that a config value refers to as `$NAME`, at any depth. */
export function variablesIn(value: unknown): string[] {
  if (typeof value === 'string') return [variableOf(value) ?? []].flat()
  return typeof value === 'object' && value ? Object.values(value).flatMap(variablesIn) : []
}

/** Resolves a secret in the config. `$NAME` reads an environment variable, so the secret need not be committed. */
export function readSecret(value: string): string {
  const name = variableOf(value)
  const found = name ? process.env[name]?.trim() : value
  if (found) return found
  throw new PinloopError(
    'not-ready',
    `The config names the variable ${name}, which is not set. Set it, and start again.`,
  )
}
