import type { Target } from '../../model/target.ts'
import { inspect } from '../capture/inspect.ts'
import { observable, type Observable } from '../observable.ts'
import type { Interceptor } from './event-guard.ts'

export type Picked = { element: Element; target: Target }

export type PickerState =
  | { name: 'idle' }
  | { name: 'picking'; hovered: Picked | null }
  | { name: 'writing'; picked: Picked }

export type Picker = Observable<PickerState> & {
  toggle: () => void
  /** Back to picking, once a note is saved or given up. */
  resume: () => void
  intercept: Interceptor
}

const POINTER_EVENT = /^(pointer|mouse|touch)|click$|^contextmenu$/
/** Their defaults move the focus, select text or activate a control. A touch may still scroll. */
const ACTIVATING_EVENT = /^mouse(down|up)$|click$|^contextmenu$/

function elementUnder(event: Event): Element | undefined {
  const [node] = event.composedPath()
  return node instanceof Element ? node : undefined
}

function crosshair(): (shown: boolean) => void {
  const sheet = new CSSStyleSheet()
  sheet.replaceSync('* { cursor: crosshair !important }')
  return (shown) => {
    const others = document.adoptedStyleSheets.filter((it) => it !== sheet)
    document.adoptedStyleSheets = shown ? [...others, sheet] : others
  }
}

export function createPicker(): Picker {
  const state = observable<PickerState>({ name: 'idle' })
  const showCrosshair = crosshair()
  const enter = (next: PickerState): void => {
    if ((next.name === 'idle') !== (state.get().name === 'idle'))
      showCrosshair(next.name !== 'idle')
    state.set(next)
  }
  const resume = (): void => enter({ name: 'picking', hovered: null })

  function onPointer(event: Event, element: Element | undefined): void {
    const now = state.get()
    if (now.name !== 'picking') return
    if (event.type === 'pointermove' && element !== now.hovered?.element) {
      enter({ name: 'picking', hovered: element ? { element, target: inspect(element) } : null })
    }
    // Not `click`, which a disabled control never fires.
    if (event.type === 'pointerup' && element && (event as PointerEvent).button === 0) {
      enter({ name: 'writing', picked: { element, target: inspect(element) } })
    }
  }

  const intercept: Interceptor = (event, inOverlay) => {
    const { name } = state.get()
    if (name === 'idle') return false
    if (event instanceof KeyboardEvent && event.key === 'Escape' && !event.isComposing) {
      event.preventDefault()
      if (event.type === 'keydown')
        enter(name === 'writing' ? { name: 'picking', hovered: null } : { name: 'idle' })
      return true
    }
    if (!POINTER_EVENT.test(event.type)) return !inOverlay && event instanceof KeyboardEvent
    onPointer(event, inOverlay ? undefined : elementUnder(event))
    if (!inOverlay && ACTIVATING_EVENT.test(event.type)) event.preventDefault()
    return !inOverlay
  }

  return {
    ...state,
    toggle: () => (state.get().name === 'idle' ? resume() : enter({ name: 'idle' })),
    resume,
    intercept,
  }
}
