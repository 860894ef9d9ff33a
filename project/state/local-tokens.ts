import { createHmac, randomBytes } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ensureStateFolder } from './state-folder.ts'

export type LocalTokens = {
  /** The content of `.pinloop/token`. This token has the `owner` scope only on requests from this machine. */
  local: string
  /** The token in the pairing link that the terminal prints. It has the `owner` scope from any device. */
  paired: string
  /** The token with the `submit` scope, issued to a device that can open the app but is not paired as the owner's. */
  submit: string
}

function readToken(file: string): string {
  return existsSync(file) ? readFileSync(file, 'utf8').trim() : ''
}

/** Writes a new `.pinloop/token`. The paired and submit tokens are derived from it, so this revokes all three. */
export function replaceTokens(stateDir: string): void {
  writeFileSync(join(stateDir, 'token'), randomBytes(24).toString('hex'), { mode: 0o600 })
}

export function loadTokens(stateDir: string): LocalTokens {
  const file = join(stateDir, 'token')
  ensureStateFolder(stateDir)
  if (!readToken(file)) replaceTokens(stateDir)
  const local = readToken(file)
  const derive = (purpose: string): string =>
    createHmac('sha256', local).update(purpose).digest('base64url').slice(0, 22)
  return { local, paired: derive('paired'), submit: derive('submit') }
}
