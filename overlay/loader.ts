/** The only script in the page until the overlay is first used. Keep it small. */
import type { AnnotationCollection } from '../model/annotation.ts'
import type { Target } from '../model/target.ts'
import { inspect } from './capture/inspect.ts'
import { createHost, keepInPage } from './host.ts'
import type { Overlay } from './overlay.ts'
import { guardEvents } from './pick/event-guard.ts'
import { isHotkey } from './pick/hotkey.ts'
import { createClient } from './sync/client.ts'

export type PageApi = {
  inspect(element: Element): Promise<Target>
  collect(): Promise<AnnotationCollection>
  locate(id: string): Promise<(Element | null)[]>
}

declare global {
  interface Window {
    pinloop?: PageApi
  }
}

function createLauncher(onClick: () => void): HTMLElement {
  const button = document.createElement('button')
  button.className = 'launcher'
  button.type = 'button'
  button.title = button.ariaLabel = 'Annotate (Alt+A)'
  button.addEventListener('click', onClick)
  return button
}

/** The first request opens the store, which must not delay a page that is still loading. */
async function untilQuiet(): Promise<void> {
  for (let seen = -1; seen !== (seen = performance.getEntriesByType('resource').length);) {
    await new Promise((resolve) => setTimeout(resolve, 400))
  }
}

function install(): PageApi {
  const host = createHost()
  const client = createClient()
  let overlay: Overlay | undefined

  const open = async (): Promise<Overlay> => {
    const { openOverlay } = await import('./overlay.ts')
    launcher.remove()
    return (overlay ??= openOverlay(host, client))
  }
  const toggle = (): void => {
    host.raise()
    if (overlay) overlay.picker.toggle()
    else void open().then(({ picker }) => picker.toggle())
  }
  const launcher = createLauncher(toggle)
  host.root.append(launcher)

  guardEvents(host.element, (event, inOverlay) => {
    if (event.type !== 'keydown' || !isHotkey(event as KeyboardEvent)) {
      return overlay?.picker.intercept(event, inOverlay) ?? false
    }
    event.preventDefault()
    toggle()
    return true
  })

  const appear = async (): Promise<void> => {
    keepInPage(host)
    await untilQuiet()
    const { total } = await client.get<{ total: number }>('/annotations?active=true&limit=0')
    if (total > 0) await open()
  }
  // A server that does not answer is reported when the overlay is opened.
  const onLoad = (): void => void appear().catch(() => undefined)
  if (document.readyState === 'complete') onLoad()
  else addEventListener('load', onLoad)

  return {
    inspect: async (element) => inspect(element),
    collect: async () => (await open()).collect(),
    locate: async (id) => (await open()).locate(id),
  }
}

window.pinloop ??= install()
