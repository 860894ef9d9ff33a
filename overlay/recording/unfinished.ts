/** Lists the unreviewed recordings in localStorage, so that a later page load can resume or review them. */
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'
import type { TakeState } from './take.ts'

/** An unreviewed recording. `seenAt` is when a page last added to it, or 0 once it was stopped. */
export type Unfinished = TakeState & { seenAt: number }

export function listUnfinished(): Unfinished[] {
  const kept = recall('localStorage', 'recordings')
  return Array.isArray(kept) ? (kept as Unfinished[]) : []
}

export function forget(id: string): void {
  const rest = listUnfinished().filter((it) => it.id !== id)
  keep('localStorage', 'recordings', rest.length > 0 && rest)
}

export function remember(state: TakeState, seenAt: number): void {
  keep('localStorage', 'recordings', [
    ...listUnfinished().filter(({ id }) => id !== state.id),
    { ...state, seenAt },
  ])
  keep('localStorage', 'wake', true)
}
