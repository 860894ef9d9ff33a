import { recentEvents, tryCompleteTarget } from '../actions/writing.ts'
import { describeBrowser, describeTarget } from '../capture/describe-target.ts'
import { toDataUrl } from '../page/image-files.ts'
import { allowsScreenshots } from '../capture/content-security-policy.ts'
import { isPrivate } from '../page/private-elements.ts'
import { takeScreenshotAtOnce } from '../capture/screenshot.ts'
import { pageOf } from '../page/page-url.ts'
import { documentsFrom } from '../page/iframes.ts'
import { rectOf, toScreen, type Point } from '../page/geometry.ts'
import type { Parts } from '../state/parts.ts'
import { elementAt } from '../pick/hit-test.ts'
import type { ActiveRecording } from './active-recording.ts'

/** Whether an event is a click: a mouse's `pointerdown`, a finger's `pointerup` (not a scroll), or a key's `click`. */
function isClick(event: PointerEvent, lastPointer: number): boolean {
  const { type, pointerType, detail, button, isTrusted } = event
  if (!isTrusted || button > 0) return false
  // Clicking a label fires a second `click` on its field, so ignore clicks that closely follow a pointer event.
  if (type === 'click') return detail === 0 && Date.now() - lastPointer > 500
  return type === (pointerType === 'touch' ? 'pointerup' : 'pointerdown')
}

/** Adds a marker to the recording for each click in the app, describing the element before the app reacts. */
export function markClicks(
  parts: Parts,
  active: ActiveRecording,
  signal: AbortSignal,
  onMark: (at: Point | null) => void,
): void {
  const { annotatedPage, options, host } = parts
  let [takesPictures, lastPointer] = [false, 0]
  if (options().screenshots !== false)
    void allowsScreenshots(annotatedPage.document() ?? document).then((it) => (takesPictures = it))

  function onPointer(event: PointerEvent): void {
    const [hit, annotated] = [event.composedPath()[0] as Element, annotatedPage.document()]
    const isInApp = annotated && hit.nodeType === 1 && event.target !== host.element
    const isWanted = isInApp && isClick(event, lastPointer)
    if (event.type !== 'click') lastPointer = Date.now()
    if (!isWanted || active.isFull()) return
    const [clickedDocument, point] = [hit.ownerDocument, { x: event.clientX, y: event.clientY }]
    const element = (event.type !== 'click' && elementAt(clickedDocument, point, hit)) || hit
    const [target, box] = [describeTarget(element, annotated), rectOf(element)]
    const place = { page: pageOf(annotated), context: describeBrowser(annotated) }
    const picture =
      takesPictures && !isPrivate(clickedDocument.documentElement)
        ? takeScreenshotAtOnce(clickedDocument, [box])
        : Promise.resolve(null)
    // Reading styles at each click causes stutter, so do that only if the clicked element's source is unknown.
    const sourced = target.source ? target : tryCompleteTarget(parts, target, element)
    const more = Promise.all([sourced, recentEvents(parts)]).then(([found, recent]) => ({
      targets: [found],
      recent,
    }))
    const pictureUrl = picture.then((it) => it && toDataUrl(it))
    active.mark({ ...place, targets: [target] }, pictureUrl, more)
    const spot = event.type === 'click' ? box : { ...point, width: 0, height: 0 }
    onMark(toScreen(spot, clickedDocument))
  }

  function listen(): void {
    const annotated = annotatedPage.document()
    for (const { defaultView } of annotated ? documentsFrom(annotated) : [])
      for (const type of ['pointerdown', 'pointerup', 'click'] as const)
        defaultView?.addEventListener(type, onPointer, { capture: true, signal })
  }
  listen()
  signal.addEventListener('abort', annotatedPage.changes.subscribe(listen))
}
