import type { ComponentType } from 'react'
import { debugError } from '../../model/debug.ts'
import { loadMarkdown } from '../actions/collect.ts'
import type { BootContext } from '../page/boot-context.ts'
import { createCommands, startPicking } from './commands.ts'
import { createUiActions } from './ui-actions.ts'
import { createPinTracker } from '../anchor/pin-tracker.ts'
import { translate, type Translate } from '../messages/translate.ts'
import { observable } from '../observable.ts'
import { stayOnTop } from './stay-on-top.ts'
import { watchAnnotatedPage } from '../page/annotated-page.ts'
import type { Parts, View } from '../state/parts.ts'
import { trackDraftPicture } from '../pick/draft-picture.ts'
import { guardEvents } from '../pick/event-guard.ts'
import { trackHighlights } from '../pick/highlights.ts'
import { applyPageEffects } from '../pick/page-effects.ts'
import { createPicker } from '../pick/picker.ts'
import { createPreferences } from '../state/preferences.ts'
import type { Commands } from '../public-api.ts'
import * as subscriptions from './subscriptions.ts'
import { chooseBackend } from '../sync/choose-backend.ts'
import { createNotes } from '../sync/notes-store.ts'
import { createToasts } from './toasts.ts'
import { renderApp } from '../ui/render.tsx'

export type Overlay = {
  commands: Commands
  /** Handles a DOM event of the page before the app receives it. */
  handle(event: Event): void
  /** Starts or stops picking. `bufferedEvents` is the user's input from while the overlay was loading. */
  toggle(bufferedEvents?: Event[]): void
  /** Applies the current options. Call it after they change. */
  configure(): void
}

function createParts(boot: BootContext, flight: Parts['flight']): Parts {
  const { options, signal } = boot
  const preferences = createPreferences(options)
  const t: Translate = (key, ...values) => translate(preferences.get().locale, key, values)
  const { show: toast, prepare } = createToasts(boot, preferences)
  const view = observable<View>({})

  const annotatedPage = watchAnnotatedPage(boot)
  const backend = chooseBackend(options)
  const notes = createNotes(boot, backend)
  const picker = createPicker(annotatedPage, (onClick) =>
    toast({ kind: 'message', title: t('draftDiscarded'), action: { label: t('undo'), onClick } }),
  )
  view.subscribe(() => view.get().thread && prepare())
  // Preload the code that saving and collecting need, so that they still work if the server goes down.
  const preload = (load: () => Promise<unknown>): void => void load().catch(debugError)
  notes.subscribe(() => notes.get().annotations.length > 0 && preload(loadMarkdown))
  picker.subscribe(() => {
    if (!picker.writing()) return
    prepare()
    preload(flight)
    preload(loadMarkdown)
  })
  applyPageEffects(picker, annotatedPage, signal)
  const tracker = createPinTracker(boot, annotatedPage, notes)
  const highlights = trackHighlights(picker, annotatedPage, signal)
  const picture = trackDraftPicture(boot, picker, annotatedPage)
  return {
    ...boot,
    flight,
    preferences,
    t,
    toast,
    annotatedPage,
    backend,
    notes,
    picker,
    tracker,
    highlights,
    picture,
    view,
    cards: observable<ComponentType[]>([]),
  }
}

/** Creates, connects and renders the overlay's parts. This module is loaded only when the overlay is first used. */
export function openOverlay(boot: BootContext, flight: Parts['flight']): Overlay {
  const parts = createParts(boot, flight)
  const { picker, annotatedPage, preferences } = parts
  const commands = createCommands(parts)
  const actions = createUiActions(parts, commands)
  subscriptions.emitStateEvents(parts)
  subscriptions.persistWakeFlag(parts)
  subscriptions.watchAgentRequests(parts)
  subscriptions.forwardFlightEvents(parts)
  subscriptions.completeDraftTargets(parts)
  subscriptions.resumeJump(parts, actions)
  const handle = guardEvents(boot, annotatedPage, picker, (element) => void actions.choose(element))
  const toggle = (): void => (picker.get().name === 'idle' ? startPicking(parts) : picker.stop())
  stayOnTop(parts)
  if (subscriptions.hasRecording() && parts.backend.client) void actions.record(true)
  renderApp({ ...parts, actions, toggle })

  let { target, routes, wakeSignal } = boot.options()
  return {
    commands,
    handle,
    toggle(bufferedEvents) {
      // If a draft note was restored after a reload, keep it open instead of toggling picking off.
      if (!bufferedEvents || picker.get().name === 'idle') toggle()
      for (const event of bufferedEvents ?? [])
        if (event.target !== boot.host.element) handle(event)
    },
    configure() {
      preferences.refresh()
      const current = boot.options()
      if (current.target !== target || String(current.routes) !== String(routes))
        annotatedPage.refresh()
      if (current.wakeSignal !== wakeSignal) parts.notes.live.refresh()
      ;({ target, routes, wakeSignal } = current)
    },
  }
}
