/** Word for later page loads of the recordings that are not reviewed yet. */
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'
import type { TakeState } from './take.ts'

/** `seenAt` is when a page last recorded to it, and 0 once it is stopped. */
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
