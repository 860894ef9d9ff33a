import { debugError } from '../../model/debug.ts'
import { needsPageAction } from '../../model/live-review.ts'
import { tryCompleteTarget } from '../actions/writing.ts'
import { hasPin } from '../anchor/pin-tracker.ts'
import type { UiActions } from '../components/ui-action-types.ts'
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'
import type { Parts } from '../state/parts.ts'

/** Emits the public `opened`, `closed` and `changed` events as picking and the annotations change. */
export function emitStateEvents({ picker, notes, emit }: Parts): void {
  let last: unknown[] = [null, false]
  function emitChanges(): void {
    const [state, { annotations }] = [picker.get(), notes.get()]
    const picking = state.name !== 'idle'
    const picked = state.name === 'writing' ? state.draft.targets : null
    const [before, current] = [last, [annotations, picking, picked]]
    last = current
    if (picking !== before[1]) emit(picking ? 'opened' : 'closed', undefined)
    if (current.some((value, index) => value !== before[index]))
      emit('changed', { annotations, picking, picked })
  }
  picker.subscribe(emitChanges)
  notes.subscribe(emitChanges)
}

export const hasRecording = (): boolean => Boolean(readStorage('localStorage', 'recordings'))

/** Saves a flag that makes the next page load fetch the overlay's UI without waiting for use, such as to show pins. */
export function persistWakeFlag({ notes, preferences, options }: Parts): void {
  function saveFlag(): void {
    const state = notes.get()
    // With a team server, only unsent notes make the overlay load early: a visitor's page needs it only to send them.
    const relevant = options().endpoint ? notes.outbox.queued.get() : state.annotations
    const hasPins = relevant.some((annotation) => hasPin(annotation, state))
    if (hasPins || state.connection === 'live')
      writeStorage('localStorage', 'wake', hasPins || preferences.isCustomized() || hasRecording())
  }
  notes.subscribe(saveFlag)
  preferences.subscribe(saveFlag)
}

/** Reloads the page, or runs a tool in it, when an agent asks. */
export function watchAgentRequests(parts: Parts): void {
  const { live } = parts.notes
  live.subscribe(() => {
    const current = live.get()
    if (!current || !needsPageAction(current, performance.now())) return
    import('../agent/handle-requests.ts')
      .then(({ handleAgentRequests }) => handleAgentRequests(parts, current))
      .catch((error: Error) => parts.emit('error', error))
  })
}

/** Sends the flight recorder's events to the server while a `pinloop tail` command is running. */
export function forwardFlightEvents({ notes: { live }, backend, flight }: Parts): void {
  let wasOn = false
  live.subscribe(() => {
    const isOn = Boolean(live.get()?.tailing)
    if (isOn || wasOn)
      flight().then(({ tail }) => tail(isOn ? backend.client : undefined), debugError)
    wasOn = isOn
  })
}

/** Adds style and source details to the draft note's targets early, while their elements are still on the page. */
export function completeDraftTargets(parts: Parts): void {
  const tried = new WeakSet<object>()
  parts.picker.subscribe(() => {
    const state = parts.picker.writing()
    if (!state || tried.has(state.elements)) return
    tried.add(state.elements)
    const { targets } = state.draft
    const completing = targets.map((it, index) =>
      tryCompleteTarget(parts, it, state.elements[index]),
    )
    void Promise.all(completing).then((found) => {
      const current = parts.picker.writing()
      if (current?.elements !== state.elements) return
      // Keep `about`, the component that the note is about: the user may have chosen it while the details loaded.
      const merged = current.draft.targets.map((it, index) => ({
        ...it,
        ...found[index],
        about: it.about,
      }))
      if (found.some((it, index) => it !== targets[index])) parts.picker.edit({ targets: merged })
    })
  })
}

/** After navigating to an annotation on another page, jumps to it once its elements are found or declared lost. */
export function resumeJump({ tracker, notes }: Parts, { jump }: UiActions): void {
  tracker.pinStatus.subscribe(() => {
    const id = readStorage('sessionStorage', 'jump')
    const annotation = id ? notes.get().annotations.find((it) => it.id === id) : undefined
    const { onPage, lost } = tracker.pinStatus.get()
    if (!annotation || !onPage.has(annotation.id)) return
    if (tracker.elementsOf(annotation).includes(null) && !lost.has(annotation.id)) return
    writeStorage('sessionStorage', 'jump', null)
    jump(annotation)
  })
}
