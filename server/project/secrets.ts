import { PinloopError } from '../../model/error.ts'

/** A config is committed, so it can name a variable in place of a secret. */
export function readSecret(value: string): string {
  const name = /^\$\{?([A-Z_][A-Z\d_]*)\}?$/i.exec(value)?.[1]
  const found = name ? process.env[name]?.trim() : value
  if (found) return found
  throw new PinloopError('not-ready', `The config names the variable ${name}, which is not set.`)
}
