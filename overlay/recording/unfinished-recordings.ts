/** Lists the unreviewed recordings in localStorage, so that a later page load can resume or review them. */
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'
import type { RecordingState } from './active-recording.ts'

/** An unreviewed recording. `seenAt` is when a page last added to it, or 0 once it was stopped. */
type UnfinishedRecording = RecordingState & { seenAt: number }

export function listUnfinished(): UnfinishedRecording[] {
  const stored = readStorage('localStorage', 'recordings')
  return Array.isArray(stored) ? (stored as UnfinishedRecording[]) : []
}

export function removeUnfinished(id: string): void {
  const rest = listUnfinished().filter((it) => it.id !== id)
  writeStorage('localStorage', 'recordings', rest.length > 0 && rest)
}

export function saveUnfinished(state: RecordingState, seenAt: number): void {
  const others = listUnfinished().filter(({ id }) => id !== state.id)
  writeStorage('localStorage', 'recordings', [...others, { ...state, seenAt }])
  writeStorage('localStorage', 'wake', true)
}
