import { join } from 'node:path'
import { openStore, type Store } from '../store/store.ts'
import type { Layout } from './layout.ts'
import { ensureStateFolder } from './state-folder.ts'

export type Project = {
  layout: Layout
  store: Store
  /** Keeps the store open for work that outlives its request, such as a run. */
  waitUntil(work: Promise<unknown>): void
  close(): Promise<void>
}

export async function openProject(layout: Layout): Promise<Project> {
  ensureStateFolder(layout.stateDir)
  const store = await openStore(join(layout.stateDir, 'pinloop.db'))
  let background: Promise<unknown> = Promise.resolve()
  return {
    layout,
    store,
    waitUntil(work) {
      background = Promise.allSettled([background, work])
    },
    async close() {
      await background
      await store.close()
    },
  }
}
