import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { hash } from '../../model/hash.ts'
import type { Layout } from './layout.ts'
import { ensureStateFolder } from './state-folder.ts'

/** Where a checkout's own dev server is, so that a preview can lead back to it. */
export type DevServerCard = { url: string; mark: string }

const fileOf = ({ stateDir, start }: Layout): string =>
  join(stateDir, `dev-server-${hash(start).toString(36)}.json`)

export function writeDevServerCard(layout: Layout, card: DevServerCard): void {
  ensureStateFolder(layout.stateDir)
  writeFileSync(fileOf(layout), JSON.stringify(card))
}

export function readDevServerCard(layout: Layout): DevServerCard | undefined {
  try {
    return JSON.parse(readFileSync(fileOf(layout), 'utf8')) as DevServerCard
  } catch {
    return undefined
  }
}
