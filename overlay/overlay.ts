import type { ComponentType } from 'react'
import { debugError } from '../model/debug.ts'
import { loadMarkdown } from './actions/collect.ts'
import { createCommands, startPicking } from './actions/commands.ts'
import { createUiActions } from './actions/ui-actions.ts'
import { createTracker } from './anchor/tracker.ts'
import type { Shell } from './boot/stub.ts'
import { translate, type Translate } from './messages/translate.ts'
import { observable } from './observable.ts'
import { stayOnTop } from './page/stay-on-top.ts'
import { watchSurface } from './page/surface.ts'
import type { Parts, View } from './parts.ts'
import { trackDraftPicture } from './pick/draft-picture.ts'
import { guardEvents } from './pick/event-guard.ts'
import { trackMarks } from './pick/marks.ts'
import { applyPageEffects } from './pick/page-effects.ts'
import { createPicker } from './pick/picker.ts'
import { createPreferences } from './preferences.ts'
import type { Commands } from './public-api.ts'
import {
  announceState,
  completeDraft,
  feedTail,
  finishJump,
  hasRecording,
  obeyAgent,
  rememberToWake,
} from './reactions.ts'
import { chooseBackend } from './sync/choose-backend.ts'
import { createNotes } from './sync/notes.ts'
import { createToasts } from './toasts.ts'
import { renderApp } from './ui/render.tsx'

export type Overlay = {
  commands: Commands
  /** Handles a DOM event of the page before the app receives it. */
  handle(event: Event): void
  /** Starts or stops picking. `bufferedEvents` is the user's input from while the overlay was loading. */
  toggle(early?: Event[]): void
  /** Applies the current options. Call it after they change. */
  configure(): void
}

function createParts(shell: Shell): Parts {
  const { options, signal } = shell
  const preferences = createPreferences(options)
  const t: Translate = (key, ...values) => translate(preferences.get().locale, key, values)
  const { show: toast, prepare } = createToasts(shell, preferences)
  const view = observable<View>({})

  const surface = watchSurface(shell)
  const backend = chooseBackend(options)
  const notes = createNotes(shell, backend)
  const picker = createPicker(surface, (onClick) =>
    toast({ kind: 'message', title: t('draftDiscarded'), action: { label: t('undo'), onClick } }),
  )
  view.subscribe(() => view.get().thread && prepare())
  // Preload the code that saving and collecting need, so that they still work if the server goes down.
  const preload = (load: () => Promise<unknown>): void => void load().catch(debugError)
  notes.subscribe(() => notes.get().annotations.length > 0 && preload(loadMarkdown))
  picker.subscribe(() => {
    if (picker.get().name !== 'writing') return
    prepare()
    preload(shell.flight)
    preload(loadMarkdown)
  })
  applyPageEffects(picker, surface, signal)
  const tracker = createTracker(shell, surface, notes)
  const marks = trackMarks(picker, surface, signal)
  const picture = trackDraftPicture(shell, picker, surface)
  return {
    ...shell,
    preferences,
    t,
    toast,
    surface,
    backend,
    notes,
    picker,
    tracker,
    marks,
    picture,
    view,
    cards: observable<ComponentType[]>([]),
  }
}

/** Creates, connects and renders the overlay's parts. The boot stub imports this module on first use. */
export function openOverlay(shell: Shell): Overlay {
  const parts = createParts(shell)
  const { picker, surface, preferences } = parts
  const commands = createCommands(parts)
  const actions = createUiActions(parts, commands)
  announceState(parts)
  rememberToWake(parts)
  obeyAgent(parts)
  feedTail(parts)
  completeDraft(parts)
  finishJump(parts, actions)
  const handle = guardEvents(shell, surface, picker, (element) => void actions.choose(element))
  const toggle = (): void => (picker.get().name === 'idle' ? startPicking(parts) : picker.stop())
  stayOnTop(parts)
  if (hasRecording() && parts.backend.client) void actions.record(true)
  renderApp({ ...parts, actions, toggle })

  let { target, routes, woken } = shell.options()
  return {
    commands,
    handle,
    toggle(early) {
      // If a draft note was restored after a reload, keep it open instead of toggling picking off.
      if (!early || picker.get().name === 'idle') toggle()
      for (const event of early ?? []) if (event.target !== shell.host.element) handle(event)
    },
    configure() {
      preferences.refresh()
      const now = shell.options()
      if (now.target !== target || String(now.routes) !== String(routes)) surface.refresh()
      if (now.woken !== woken) parts.notes.live.refresh()
      ;({ target, routes, woken } = now)
    },
  }
}
