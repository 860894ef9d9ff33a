import { mkdirSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { runCommand, lastLines } from '../../project/system/run-command.ts'
import { AUTHORITY_NAME, loadAuthority } from './certificates.ts'

const nssFolder = (): string => join(homedir(), '.pki', 'nssdb')

/**
 * Returns the command that adds a certificate to the user's own trust store, which needs no administrator rights. On
 * Linux that is the NSS database that Chrome reads.
 */
function trustCommand(file: string): string[] {
  if (process.platform === 'darwin') {
    const keychain = join(homedir(), 'Library/Keychains/login.keychain-db')
    return ['security', 'add-trusted-cert', '-p', 'ssl', '-k', keychain, file]
  }
  if (process.platform === 'win32') return ['certutil', '-user', '-addstore', 'Root', file]
  const database = `sql:${nssFolder()}`
  return ['certutil', '-d', database, '-A', '-t', 'C,,', '-n', AUTHORITY_NAME, '-i', file]
}

export function planTrust(): { certificate: string; command: string[] } {
  const { file } = loadAuthority()
  return { certificate: file, command: trustCommand(file) }
}

export async function trustAuthority(): Promise<void> {
  const { certificate, command } = planTrust()
  const isLinux = process.platform === 'linux'
  if (isLinux) mkdirSync(nssFolder(), { recursive: true, mode: 0o700 })
  const { failure, output } = await runCommand({ command, cwd: homedir(), env: process.env }, {})
  if (!failure) return
  const remedy = isLinux ? 'Install libnss3-tools (nss-tools on Fedora), or import' : 'Import'
  throw new PinloopError(
    'not-ready',
    `${command[0]} ${failure}. ${lastLines(output, 3)} ${remedy} ${certificate} as an authority in your browser.`,
  )
}
