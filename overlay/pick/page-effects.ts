import { documentsFrom } from '../page/frames.ts'
import type { Surface } from '../page/surface.ts'
import { previewDrop } from './drop.ts'
import { addSheet, freeze } from './freeze.ts'
import type { Picker } from './picker.ts'
import type { Tool } from './states.ts'

const CURSORS: Record<Tool, string> = {
  element: 'cursor: crosshair !important',
  section: 'cursor: crosshair !important',
  text: 'cursor: text !important; user-select: text !important',
  retext: 'cursor: text !important',
  // A finger would otherwise scroll.
  area: 'cursor: crosshair !important; touch-action: none !important',
  move: 'cursor: grab !important; touch-action: none !important',
}

/** Keeps an effect on the page for as long as its inputs stay the same, and takes it off after. */
function effect(): (inputs: unknown[], apply: () => (() => void) | undefined) => void {
  let [last, undo]: [unknown[], (() => void) | undefined] = [[], undefined]
  return (inputs, apply) => {
    if (inputs.every((input, index) => input === last[index])) return
    last = inputs
    undo?.()
    undo = apply()
  }
}

/** All that picking changes in the app's page. Each change is put back when it is no longer needed. */
export function applyPageEffects(picker: Picker, surface: Surface, signal: AbortSignal): void {
  const [frozen, cursor, preview] = [effect(), effect(), effect()]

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
  }
  picker.subscribe(update)
  surface.changes.subscribe(update)
  signal.addEventListener('abort', update)
  update()
}
