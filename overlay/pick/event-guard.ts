const GUARDED_EVENTS = `keydown keyup keypress beforeinput input paste copy cut compositionstart
  compositionupdate compositionend focus blur focusin focusout click dblclick auxclick contextmenu
  pointerdown pointerup pointermove pointerover pointerout pointerenter pointerleave mousedown mouseup
  mousemove mouseover mouseout mouseenter mouseleave touchstart touchend`.split(/\s+/)

/** Sees each event before the app does. Answers true to keep it from the app. */
export type Interceptor = (event: Event, inOverlay: boolean) => boolean

/** A copy that stays inside the shadow root. A copied mouse click would activate its button twice. */
function deliverInside(event: Event, target: EventTarget): void {
  const Kind = (event.type === 'click' ? Event : event.constructor) as typeof Event
  const init = new Proxy(event, {
    get: (_, key): unknown => key !== 'composed' && Reflect.get(event, key),
  })
  if (!target.dispatchEvent(new Kind(event.type, init))) event.preventDefault()
}

/**
 * Hides the overlay's events from the app, so that typing a note fires no shortcut, closes no menu
 * and springs no focus trap. Listeners added before the app's come first, so call this early.
 */
export function guardEvents(host: Element, intercept: Interceptor): void {
  const guard = (event: Event): void => {
    const inOverlay = event.target === host
    const entersOverlay = (event as FocusEvent).relatedTarget === host
    const taken = intercept(event, inOverlay)
    if (taken || inOverlay || entersOverlay) event.stopImmediatePropagation()
    const [target] = event.composedPath()
    if (inOverlay && !taken && target && target !== host && !event.type.startsWith('touch'))
      deliverInside(event, target)
  }
  for (const type of GUARDED_EVENTS) addEventListener(type, guard, true)
}
