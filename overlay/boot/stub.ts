/** The only overlay code that runs until the overlay is first used. Its size budget is in docs/benchmarks.md. */
import { API_PATH, UNMOCKED } from '../../model/routes.ts'
import type { Options } from '../options.ts'
import type { Overlay } from '../app/overlay.ts'
import type { Emit } from '../public-api.ts'
import { createShadowHost } from '../page/shadow-host.ts'
import { isHotkey } from './hotkey.ts'
import { readStorage } from '../storage/read-storage.ts'
import { recordClick } from '../page/record-clicks.ts'
import { startFlightBuffer, type FlightBuffer } from '../flight/flight-buffer.ts'

const EVENTS =
  'keydown keyup keypress beforeinput input paste copy cut focus blur focusin focusout click dblclick auxclick contextmenu dragstart touchstart touchend pointercancel '
const POINTER_EVENTS = 'down up move over out enter leave'.replace(/\w+/g, 'pointer$& mouse$&')

export type Stub = FlightBuffer & {
  load: () => Promise<Overlay>
  configure: () => void
  stop: () => void
}

/** Waits until no request has finished for `ms`, at most ten times. Until then the page may still be hydrating. */
async function waitForNetworkIdle(ms: number): Promise<void> {
  for (
    let requestCount = -1, tries = 10;
    tries-- && requestCount !== (requestCount = performance.getEntriesByType('resource').length);
  ) {
    await new Promise((resolve) => setTimeout(resolve, ms))
  }
}

async function serverHasPins(): Promise<boolean> {
  await waitForNetworkIdle(700)
  const response = await fetch(`${location.origin}${API_PATH}/session?age=${performance.now()}`, {
    method: 'POST',
    headers: { accept: UNMOCKED },
    referrerPolicy: 'origin',
  })
  return ((await response.json()) as { hasPins: boolean }).hasPins
}

export function startStub(options: () => Options, emit: Emit): Stub {
  const stopped = new AbortController()
  const { signal } = stopped
  const { record, flight } = startFlightBuffer(options, signal)
  const host = createShadowHost()
  const launcher = host.root.appendChild(document.createElement('button'))
  launcher.className = 'launcher'
  launcher.title = 'Pinloop'
  let overlay: Overlay | undefined
  let wrapped: Options['wrap']
  /** Input events buffered between the user's request to pick and the end of loading the overlay. */
  let bufferedEvents: Event[] | undefined

  async function load(): Promise<Overlay> {
    const { openOverlay } = await import('../app/overlay.ts')
    signal.throwIfAborted()
    launcher.remove()
    return (overlay ??= openOverlay({ host, options, emit, signal, listenTo }, flight))
  }
  const report = (error: Error): void => {
    bufferedEvents = undefined
    if (!signal.aborted) emit('error', error)
  }

  function onEvent(event: Event): void {
    const wantsToggle =
      event.type === 'keydown' && isHotkey(event as KeyboardEvent, options().hotkey)
    const isOwn = event.target === host.element
    if (!wantsToggle && (overlay || !(bufferedEvents || isOwn))) {
      overlay?.handle(event)
      // Record only clicks that reach the app: proof replays them to get the page into the same state.
      // oxlint-disable-next-line typescript/no-deprecated
      if (!isOwn && !event.cancelBubble) recordClick(event)
      return
    }
    event.stopImmediatePropagation()
    if (wantsToggle || /mousedown|click/.test(event.type)) event.preventDefault()
    if (overlay) overlay.toggle()
    else if (bufferedEvents) bufferedEvents.push(event)
    else if (wantsToggle || event.type === 'click') {
      bufferedEvents = []
      load().then((loaded) => loaded.toggle(bufferedEvents), report)
    }
  }
  function listenTo(view: Window): void {
    for (const type of (EVENTS + POINTER_EVENTS).split(' '))
      view.addEventListener(type, onEvent, { capture: true, signal })
  }
  listenTo(window)

  async function showLauncher(): Promise<void> {
    await waitForNetworkIdle(150)
    signal.throwIfAborted()
    if (!overlay) host.attachTo()
    const wanted = readStorage('localStorage', 'wake') ?? readStorage('sessionStorage', 'draft')
    if (wanted || (options().roots && (await serverHasPins()))) await load()
  }
  const onLoad = (): void => void showLauncher().catch(report)
  if (document.readyState === 'complete') onLoad()
  else addEventListener('load', onLoad, { signal })

  function configure(): void {
    const { toolbar, accent = '', target, wakeSignal, wrap } = options()
    if (String(wrap) !== String(wrapped) && (wrapped = wrap)?.length)
      flight()
        .then((it) => it.wrap(...(wrap ?? [])))
        .catch(report)
    launcher.hidden = toolbar === false
    launcher.style.background = accent
    if (overlay) overlay.configure()
    // Load the overlay now if it annotates an iframe, whose keys cannot be seen from here, or if the server has news.
    else if (target || wakeSignal) load().catch(report)
  }
  return {
    record,
    flight,
    load,
    configure,
    stop() {
      stopped.abort()
      host.element.remove()
    },
  }
}
