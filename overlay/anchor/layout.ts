import type { Annotation } from '../../model/annotation.ts'
import { observable, type Observable } from '../observable.ts'
import { currentPage } from '../page.ts'
import type { Picker } from '../pick/picker.ts'
import type { Mirror } from '../sync/mirror.ts'
import { locate } from './locate.ts'

export type Box = { x: number; y: number; width: number; height: number }
export type Pin = { annotation: Annotation; number: number; box: Box }

/** Where things are on screen: the pins of this page, and the element under the picker. */
export type Layout = { pins: Pin[]; highlight: Box | null }

function boxOf(element: Element | null | undefined): Box | null {
  if (!element?.isConnected || element.getClientRects().length === 0) return null
  return element.getBoundingClientRect()
}

/** Measures when the page or the annotations change, at most once a frame, and never while idle. */
export function trackLayout(mirror: Mirror, picker: Picker): Observable<Layout> {
  const layout = observable<Layout>({ pins: [], highlight: null })
  let elements = new Map<string, Element | null>()
  let stale = true
  let frame = 0

  function findElements(): void {
    const { path } = currentPage()
    const here = mirror.get().annotations.filter(({ page }) => page?.path === path)
    elements = new Map(
      here.map(({ id, targets: [target] }) => [id, target ? locate(target) : null]),
    )
    stale = false
  }

  function measure(): void {
    frame = 0
    if (stale) findElements()
    const pins = mirror.get().annotations.flatMap((annotation, index) => {
      const box = boxOf(elements.get(annotation.id))
      return box ? [{ annotation, number: index + 1, box }] : []
    })
    const state = picker.get()
    const picked =
      state.name === 'writing' ? state.picked : state.name === 'picking' ? state.hovered : null
    layout.set({ pins, highlight: boxOf(picked?.element) })
  }

  const moved = (): void => {
    frame ||= requestAnimationFrame(measure)
  }
  const changed = (): void => {
    stale = true
    moved()
  }
  mirror.subscribe(changed)
  picker.subscribe(measure)
  new MutationObserver((changes) =>
    changes.some(({ type }) => type !== 'attributes') ? changed() : moved(),
  ).observe(document, { subtree: true, childList: true, attributes: true, characterData: true })
  for (const type of ['popstate', 'hashchange']) addEventListener(type, changed)
  for (const type of ['scroll', 'resize', 'transitionend', 'animationend']) {
    addEventListener(type, moved, { capture: true, passive: true })
  }
  document.addEventListener('load', moved, true)
  return layout
}
