import { debugError } from '../model/debug.ts'
import { concerns } from '../model/live.ts'
import type { UiActions } from './actions/ui-actions.ts'
import { completed } from './actions/writing.ts'
import { hasPin } from './anchor/tracker.ts'
import { recall } from './boot/storage.ts'
import { keep } from './keep.ts'
import type { Parts } from './parts.ts'

/** Emits the public `opened`, `closed` and `changed` events as picking and the annotations change. */
export function announceState({ picker, notes, emit }: Parts): void {
  let last: unknown[] = [null, false]
  function announce(): void {
    const [state, { annotations }] = [picker.get(), notes.get()]
    const picking = state.name !== 'idle'
    const picked = state.name === 'writing' ? state.draft.targets : null
    const [before, now] = [last, [annotations, picking, picked]]
    last = now
    if (picking !== before[1]) emit(picking ? 'opened' : 'closed', undefined)
    if (now.some((value, index) => value !== before[index]))
      emit('changed', { annotations, picking, picked })
  }
  picker.subscribe(announce)
  notes.subscribe(announce)
}

export const hasRecording = (): boolean => Boolean(recall('localStorage', 'recordings'))

/** Saves a flag that makes the next page load start the full overlay at once, for example to show pins. */
export function rememberToWake({ notes, preferences, options }: Parts): void {
  function remember(): void {
    const state = notes.get()
    // With a team server, only unsent notes count: a customer's page should load the widget only to send those.
    const shown = options().endpoint ? notes.outbox.queued.get() : state.annotations
    const hasPins = shown.some((annotation) => hasPin(annotation, state))
    if (hasPins || state.connection === 'live')
      keep('localStorage', 'wake', hasPins || preferences.isCustom() || hasRecording())
  }
  notes.subscribe(remember)
  preferences.subscribe(remember)
}

/** Reloads the page, or runs a tool in it, when an agent asks. */
export function obeyAgent(parts: Parts): void {
  const { live } = parts.notes
  live.subscribe(() => {
    const now = live.get()
    if (!now || !concerns(now, performance.now())) return
    import('./agent/requests.ts')
      .then(({ obey }) => obey(parts, now))
      .catch((error: Error) => parts.emit('error', error))
  })
}

/** Sends the flight recorder's events to the server while a `pinloop tail` command is running. */
export function feedTail({ notes: { live }, backend, flight }: Parts): void {
  let wasOn = false
  live.subscribe(() => {
    const isOn = Boolean(live.get()?.tailing)
    if (isOn || wasOn)
      flight().then(({ tail }) => tail(isOn ? backend.client : undefined), debugError)
    wasOn = isOn
  })
}

/** Adds the slow-to-compute data to the draft note's targets early, while their elements are still on the page. */
export function completeDraft(parts: Parts): void {
  const tried = new WeakSet<object>()
  parts.picker.subscribe(() => {
    const state = parts.picker.get()
    if (state.name !== 'writing' || tried.has(state.elements)) return
    tried.add(state.elements)
    const { targets } = state.draft
    void Promise.all(
      targets.map((target, index) => completed(parts, target, state.elements[index])),
    ).then((found) => {
      const now = parts.picker.get()
      if (now.name !== 'writing' || now.elements !== state.elements) return
      // Keep `about`: the user may have chosen which component the note is about while this was loading.
      const merged = now.draft.targets.map((it, index) => ({
        ...it,
        ...found[index],
        about: it.about,
      }))
      if (found.some((it, index) => it !== targets[index])) parts.picker.edit({ targets: merged })
    })
  })
}

/** After navigating to an annotation on another page, jumps to it once its elements are found or declared lost. */
export function finishJump({ tracker, notes }: Parts, { jump }: UiActions): void {
  tracker.whereabouts.subscribe(() => {
    const id = recall('sessionStorage', 'jump')
    const annotation = id ? notes.get().annotations.find((it) => it.id === id) : undefined
    const { here, lost } = tracker.whereabouts.get()
    if (!annotation || !here.has(annotation.id)) return
    if (tracker.elementsOf(annotation).includes(null) && !lost.has(annotation.id)) return
    keep('sessionStorage', 'jump', null)
    jump(annotation)
  })
}
