import { recentEvents, completed } from '../actions/writing.ts'
import { describeBrowser, describeTarget } from '../capture/describe.ts'
import { toDataUrl } from '../capture/image-files.ts'
import { allowsScreenshots } from '../capture/page-policy.ts'
import { isPrivate } from '../capture/privacy.ts'
import { takeScreenshotAtOnce } from '../capture/screenshot.ts'
import { pageOf } from '../page/address.ts'
import { documentsFrom } from '../page/frames.ts'
import { rectOf, toScreen, type Point } from '../page/geometry.ts'
import type { Parts } from '../parts.ts'
import { elementAt } from '../pick/hit-test.ts'
import type { Take } from './take.ts'

/** A finger that goes down may only scroll, and a key's click has no pointer. */
function isClick(
  { type, pointerType, detail, button, isTrusted }: PointerEvent,
  lastPointer: number,
): boolean {
  if (!isTrusted || button > 0) return false
  // A click on a label brings a second one, on its field.
  if (type === 'click') return detail === 0 && Date.now() - lastPointer > 500
  return type === (pointerType === 'touch' ? 'pointerup' : 'pointerdown')
}

/** Makes a marker of each click that reaches the app, before the app changes the page for it. */
export function markClicks(
  parts: Parts,
  take: Take,
  signal: AbortSignal,
  onMark: (number: number, at: Point | null) => void,
): void {
  const { surface, options, host } = parts
  let [takesPictures, lastPointer] = [false, 0]
  if (options().screenshots !== false)
    void allowsScreenshots(surface.document() ?? document).then((it) => (takesPictures = it))

  function onPointer(event: PointerEvent): void {
    const [hit, annotated] = [event.composedPath()[0] as Element, surface.document()]
    const isWanted =
      isClick(event, lastPointer) &&
      annotated &&
      hit.nodeType === 1 &&
      event.target !== host.element
    if (event.type !== 'click') lastPointer = Date.now()
    if (!isWanted || take.isFull()) return
    const [shown, point] = [hit.ownerDocument, { x: event.clientX, y: event.clientY }]
    const element = (event.type !== 'click' && elementAt(shown, point, hit)) || hit
    const [target, box] = [describeTarget(element, annotated), rectOf(element)]
    const place = { page: pageOf(annotated), context: describeBrowser(annotated) }
    const picture =
      takesPictures && !isPrivate(shown.documentElement)
        ? takeScreenshotAtOnce(shown, [box])
        : Promise.resolve(null)
    // Reading the page's styles at every click would make the app stutter while it is recorded.
    const sourced = target.source ? target : completed(parts, target, element)
    const more = Promise.all([sourced, recentEvents(parts)]).then(([found, recent]) => ({
      targets: [found],
      recent,
    }))
    const number = take.mark(
      { ...place, targets: [target] },
      picture.then((it) => it && toDataUrl(it)),
      more,
    )
    onMark(
      number,
      toScreen(event.type === 'click' ? box : { ...point, width: 0, height: 0 }, shown),
    )
  }

  function listen(): void {
    const annotated = surface.document()
    for (const { defaultView } of annotated ? documentsFrom(annotated) : [])
      for (const type of ['pointerdown', 'pointerup', 'click'] as const)
        defaultView?.addEventListener(type, onPointer, { capture: true, signal })
  }
  listen()
  signal.addEventListener('abort', surface.changes.subscribe(listen))
}
