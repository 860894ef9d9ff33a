import type { Box } from '../../model/gesture.ts'
import type { Target } from '../../model/target.ts'
import { spotOf } from '../anchor/spot.ts'
import { colorsOf, toHex } from '../capture/colors.ts'
import { SECTION, sectionOf } from '../capture/details.ts'
import { observable, type Observable } from '../observable.ts'
import { oncePerFrame } from '../page/frame-clock.ts'
import { styleOf } from '../page/frames.ts'
import { isRendered, rectOf, spanning, toScreen } from '../page/geometry.ts'
import type { Surface } from '../page/surface.ts'
import { provenanceOf } from '../source/frames.ts'
import type { Picker } from './picker.ts'
import type { PickerState, Writing } from './states.ts'

export type Label = { source: Target['source']; tagName: string }

/** The outlines and labels that the picker draws over the page, in the overlay's viewport coordinates. */
export type Marks = {
  outlines: Box[]
  /** Other elements that the edit would also change, because their text or style is written in the same place. */
  others?: Box[]
  label?: Label
  /** The box where a dragged element would land. */
  destination?: Box | null
  sections?: { box: Box; name: string }[]
  /** The styles of the text being edited in place, so that the input over it looks the same. */
  textStyle?: Record<string, string>
}

const NO_MARKS: Marks = { outlines: [] }
const present = (...boxes: (Box | null | undefined)[]): Box[] =>
  boxes.filter((box) => box !== null && box !== undefined)

function textStyleOf(element: Element, box: Box): Record<string, string> {
  const { font, fontSize, color, textAlign, padding, letterSpacing } = styleOf(element)
  const scale = box.width / (rectOf(element).width || 1)
  const background = toHex(colorsOf(element).background)
  return {
    font,
    fontSize: `${parseFloat(fontSize) * scale}px`,
    color,
    textAlign,
    padding,
    letterSpacing,
    background,
  }
}

function marksOfDraft({ elements, others = [], draft: { gesture } }: Writing): Marks {
  const outlines = present(
    ...elements.map(
      (element, index) => element && spotOf(element, index === 0 ? gesture : null).onScreen(),
    ),
  )
  const [[first], [box]] = [elements, outlines]
  return {
    outlines,
    others: present(...others.map((it) => spotOf(it).onScreen())),
    ...(gesture?.kind === 'retext' && first && box && { textStyle: textStyleOf(first, box) }),
  }
}

function sectionsIn(shown: Document): NonNullable<Marks['sections']> {
  return [...shown.querySelectorAll(SECTION)].flatMap((element) => {
    const { context, id } = sectionOf(element) ?? {}
    return present(spotOf(element).onScreen()).map((box) => ({ box, name: context ?? id ?? '' }))
  })
}

function marksOf(state: PickerState, shown: Document | null): Marks {
  if (state.name === 'idle' || !shown) return NO_MARKS
  if (state.name === 'writing') return marksOfDraft(state)
  if (state.name === 'dragging') {
    const { element, from, to, drop } = state
    const outline = toScreen(drop ? rectOf(element) : spanning(from, to), element.ownerDocument)
    return {
      outlines: present(outline),
      destination: drop && toScreen(drop.box, element.ownerDocument),
    }
  }
  const sections = state.tool === 'section' ? sectionsIn(shown) : []
  const { hovered } = state
  if (!isRendered(hovered)) return { outlines: [], sections }
  const label = { source: provenanceOf(hovered).sourceStack[0] ?? null, tagName: hovered.localName }
  return { outlines: present(spotOf(hovered).onScreen()), label, sections }
}

export function trackMarks(
  picker: Picker,
  surface: Surface,
  signal: AbortSignal,
): Observable<Marks> {
  const marks = observable(NO_MARKS)
  const update = (): void => marks.set(marksOf(picker.get(), surface.document()))
  const updateSoon = oncePerFrame(signal, update)
  picker.subscribe(update)
  surface.moves.subscribe(() => picker.get().name !== 'idle' && updateSoon())
  update()
  return marks
}
