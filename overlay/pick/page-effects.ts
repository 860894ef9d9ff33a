import type { Gesture } from '../../model/gesture.ts'
import { camelCase } from '../../model/text.ts'
import { documentsFrom } from '../page/frames.ts'
import { addSheet } from '../page/sheets.ts'
import type { Surface } from '../page/surface.ts'
import { previewDrop } from './drop.ts'
import { freeze } from './freeze.ts'
import type { Picker } from './picker.ts'
import type { Tool } from './states.ts'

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
function previewGesture(
  gesture: Gesture | null,
  element: Element,
  others: Element[] = [],
): (() => void) | undefined {
  if (gesture?.kind !== 'restyle' && gesture?.kind !== 'remove') return undefined
  const changes =
    gesture.kind === 'restyle' ? gesture.changes : [{ property: 'opacity', after: '0.2' }]
  const keyframe = Object.fromEntries(
    changes.map(({ property, after }) => [camelCase(property), after]),
  )
  const held = [element, ...(gesture.all ? others : [])].map((it) =>
    it.animate([keyframe, keyframe], { duration: 0, fill: 'forwards' }),
  )
  return () => held.forEach((animation) => animation.cancel())
}

/** Creates an effect like React's `useEffect`: when the inputs change, it undoes the last change and applies anew. */
function effect(): (inputs: unknown[], apply: () => (() => void) | undefined) => void {
  let [last, undo]: [unknown[], (() => void) | undefined] = [[], undefined]
  return (inputs, apply) => {
    if (inputs.every((input, index) => input === last[index])) return
    last = inputs
    undo?.()
    undo = apply()
  }
}

/** Applies picking's changes to the app's page (freeze, cursor, previews), and undoes each when it is not needed. */
export function applyPageEffects(picker: Picker, surface: Surface, signal: AbortSignal): void {
  const [frozen, cursor, preview, look] = [effect(), effect(), effect(), effect()]

  function update(): void {
    const state = picker.get()
    const shown = signal.aborted || state.name === 'idle' ? null : surface.document()
    const tool = state.name === 'idle' ? null : state.tool
    const drop = shown && state.name === 'writing' ? state.drop : null
    frozen([shown], () => (shown ? freeze(shown) : undefined))
    cursor([shown, tool], () => {
      const undos =
        shown && tool
          ? documentsFrom(shown).map((it) => addSheet(it, `* { ${CURSORS[tool]} }`))
          : []
      return () => undos.forEach((undo) => undo())
    })
    preview([drop], () => (drop ? previewDrop(drop) : undefined))
    const { elements = [], others, draft } = shown && state.name === 'writing' ? state : {}
    const [[first], gesture] = [elements, draft?.gesture ?? null]
    look([first, others, gesture], () =>
      first ? previewGesture(gesture, first, others) : undefined,
    )
  }
  picker.subscribe(update)
  surface.changes.subscribe(update)
  signal.addEventListener('abort', update)
  update()
}
