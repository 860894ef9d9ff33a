import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { hash } from '../../model/hash.ts'
import type { Layout } from '../system/layout.ts'
import { readLiveAddress } from '../system/process-identity.ts'
import { ensureStateFolder } from './state-folder.ts'

/** The URL of a checkout's running dev server, saved for other processes. `mark` identifies the server's process. */
export type DevServerAddress = { url: string; mark: string }

const fileOf = ({ stateDir, start }: Layout): string =>
  join(stateDir, `dev-server-${hash(start).toString(36)}.json`)

export function writeDevServerAddress(layout: Layout, address: DevServerAddress): void {
  ensureStateFolder(layout.stateDir)
  writeFileSync(fileOf(layout), JSON.stringify(address))
}

/** Returns the URL of the checkout's dev server, if one is running. */
export function findDevServerUrl(layout: Layout): string | undefined {
  return readLiveAddress<DevServerAddress>(fileOf(layout))?.url
}
