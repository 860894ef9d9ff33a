import type { Gesture } from '../../model/annotations/gesture.ts'
import { camelCase } from '../../model/text.ts'
import { documentsFrom } from '../page/iframes.ts'
import { addSheet } from '../page/stylesheets.ts'
import type { AnnotatedPage } from '../page/annotated-page.ts'
import { previewDrop } from './drag-and-drop.ts'
import { freezePage } from './freeze-page.ts'
import type { Picker } from './picker.ts'
import type { Tool } from './picker-states.ts'

const CURSORS: Record<Tool, string> = {
  element: 'cursor: crosshair !important',
  section: 'cursor: crosshair !important',
  text: 'cursor: text !important; user-select: text !important',
  retext: 'cursor: text !important',
  // Without `touch-action: none`, dragging a finger would scroll the page.
  area: 'cursor: crosshair !important; touch-action: none !important',
  move: 'cursor: grab !important; touch-action: none !important',
}

/** Previews a new style or a removal with zero-length animations, which change nothing that React manages. */
function previewGesture(gesture: Gesture | null, element: Element, others: Element[] = []) {
  if (gesture?.kind !== 'restyle' && gesture?.kind !== 'remove') return undefined
  const changes =
    gesture.kind === 'restyle' ? gesture.changes : [{ property: 'opacity', after: '0.2' }]
  const keyframe = Object.fromEntries(
    changes.map(({ property, after }) => [camelCase(property), after]),
  )
  const animations = [element, ...(gesture.all ? others : [])].map((it) =>
    it.animate([keyframe, keyframe], { duration: 0, fill: 'forwards' }),
  )
  return () => animations.forEach((animation) => animation.cancel())
}

/** Creates an effect like React's `useEffect`: when the inputs change, it undoes the last change and applies anew. */
function createEffect(): (inputs: unknown[], apply: () => (() => void) | undefined) => void {
  let [last, undo]: [unknown[], (() => void) | undefined] = [[], undefined]
  return (inputs, apply) => {
    if (inputs.every((input, index) => input === last[index])) return
    last = inputs
    undo?.()
    undo = apply()
  }
}

/** Applies picking's changes to the app's page (freeze, cursor, previews), and undoes each when it is not needed. */
export function applyPageEffects(
  picker: Picker,
  annotatedPage: AnnotatedPage,
  signal: AbortSignal,
): void {
  const frozen = createEffect()
  const cursor = createEffect()
  const preview = createEffect()
  const gesturePreview = createEffect()

  function update(): void {
    const state = picker.get()
    const doc = signal.aborted || state.name === 'idle' ? null : annotatedPage.document()
    const tool = state.name === 'idle' ? null : state.tool
    const drop = doc && state.name === 'writing' ? state.drop : null
    frozen([doc], () => (doc ? freezePage(doc) : undefined))
    cursor([doc, tool], () => {
      const undos =
        doc && tool ? documentsFrom(doc).map((it) => addSheet(it, `* { ${CURSORS[tool]} }`)) : []
      return () => undos.forEach((undo) => undo())
    })
    preview([drop], () => (drop ? previewDrop(drop) : undefined))
    const { elements = [], others, draft } = doc && state.name === 'writing' ? state : {}
    const [[first], gesture] = [elements, draft?.gesture ?? null]
    gesturePreview([first, others, gesture], () =>
      first ? previewGesture(gesture, first, others) : undefined,
    )
  }
  picker.subscribe(update)
  annotatedPage.changes.subscribe(update)
  signal.addEventListener('abort', update)
  update()
}
