/** The boot stub: the only code that runs until the overlay is first used. Its size budget is in docs/benchmarks.md. */
import { API_PATH, UNMOCKED } from '../../model/routes.ts'
import type { Options } from '../options.ts'
import type { Overlay } from '../overlay.ts'
import type { Emit } from '../public-api.ts'
import { createHost, type Host } from './host.ts'
import { isHotkey } from './hotkey.ts'
import { recall } from './storage.ts'
import { noteClick } from './trail.ts'
import { listenForTrouble, type Trouble } from './trouble.ts'

const EVENTS =
  'keydown keyup keypress beforeinput input paste copy cut focus blur focusin focusout click dblclick auxclick contextmenu dragstart touchstart touchend pointercancel '
const POINTER_EVENTS = 'down up move over out enter leave'.replace(/\w+/g, 'pointer$& mouse$&')

/** The services that the boot stub passes to the full overlay when that loads. */
export type Shell = Pick<Trouble, 'flight'> & {
  host: Host
  options: () => Options
  emit: Emit
  /** Aborts when the overlay is destroyed. */
  signal: AbortSignal
  /** Routes a window's input events through the overlay before the app receives them. */
  listenTo: (view: Window) => void
}

export type Stub = Trouble & {
  load: () => Promise<Overlay>
  configure: () => void
  stop: () => void
}

/** Waits until no request has finished for `ms`, at most ten times. Until then the page may still be hydrating. */
async function untilQuiet(ms: number): Promise<void> {
  for (
    let seen = -1, tries = 10;
    tries-- && seen !== (seen = performance.getEntriesByType('resource').length);
  ) {
    await new Promise((resolve) => setTimeout(resolve, ms))
  }
}

async function serverHasPins(): Promise<boolean> {
  await untilQuiet(700)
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
  const { note, flight } = listenForTrouble(options, signal)
  const host = createHost()
  const launcher = host.root.appendChild(document.createElement('button'))
  launcher.className = 'launcher'
  launcher.title = 'Pinloop'
  let overlay: Overlay | undefined
  let wrapped: Options['wrap']
  /** Input events buffered between the user's request to pick and the end of loading the overlay. */
  let early: Event[] | undefined

  async function load(): Promise<Overlay> {
    const { openOverlay } = await import('../overlay.ts')
    signal.throwIfAborted()
    launcher.remove()
    return (overlay ??= openOverlay({ host, options, emit, signal, listenTo, flight }))
  }
  const report = (error: Error): void => {
    early = undefined
    if (!signal.aborted) emit('error', error)
  }

  function onEvent(event: Event): void {
    const wantsToggle =
      event.type === 'keydown' && isHotkey(event as KeyboardEvent, options().hotkey)
    const isOwn = event.target === host.element
    if (!wantsToggle && (overlay || !(early || isOwn))) {
      overlay?.handle(event)
      // Record only clicks that reach the app: proof replays them to get the page into the same state.
      // oxlint-disable-next-line typescript/no-deprecated
      if (!isOwn && !event.cancelBubble) noteClick(event)
      return
    }
    event.stopImmediatePropagation()
    if (wantsToggle || /mousedown|click/.test(event.type)) event.preventDefault()
    if (overlay) overlay.toggle()
    else if (early) early.push(event)
    else if (wantsToggle || event.type === 'click') {
      early = []
      load().then((loaded) => loaded.toggle(early), report)
    }
  }
  function listenTo(view: Window): void {
    for (const type of (EVENTS + POINTER_EVENTS).split(' '))
      view.addEventListener(type, onEvent, { capture: true, signal })
  }
  listenTo(window)

  async function appear(): Promise<void> {
    await untilQuiet(150)
    signal.throwIfAborted()
    if (!overlay) host.showIn()
    const wanted = recall('localStorage', 'wake') ?? recall('sessionStorage', 'draft')
    if (wanted || (options().roots && (await serverHasPins()))) await load()
  }
  const onLoad = (): void => void appear().catch(report)
  if (document.readyState === 'complete') onLoad()
  else addEventListener('load', onLoad, { signal })

  function configure(): void {
    const { toolbar, accent = '', target, woken, wrap } = options()
    if (String(wrap) !== String(wrapped) && (wrapped = wrap)?.length)
      flight()
        .then((it) => it.wrap(...(wrap ?? [])))
        .catch(report)
    launcher.hidden = toolbar === false
    launcher.style.background = accent
    if (overlay) overlay.configure()
    // Load the overlay if an iframe is the target, whose key events the stub cannot see, or on a wake signal.
    else if (target || woken) load().catch(report)
  }
  return {
    note,
    flight,
    load,
    configure,
    stop() {
      stopped.abort()
      host.element.remove()
    },
  }
}
