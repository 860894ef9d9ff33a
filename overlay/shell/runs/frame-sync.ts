import { LOCAL_HOST } from '../../../model/routes.ts'
import { elementAtPath, pathOf } from '../../page/element-path.ts'

const POLL_MS = 100
/** Scroll events this soon after a scroll that the shell requested are not reported, to avoid a feedback loop. */
const ECHO_MS = 200

/** A page's route or scroll position. In the side-by-side view, the shell relays it from one frame to the other. */
export type FramePosition = {
  pinloop: true
  route?: string
  scroll?: { path: number[]; left: number; top: number }
}

export const isFramePosition = (data: unknown): data is FramePosition =>
  Object(data).pinloop === true

const currentRoute = (): string => location.pathname + location.search + location.hash

/**
 * Syncs this frame's route and scroll position with the review shell. Sends nothing until the shell has sent a
 * message, and accepts messages only from a parent on this machine or on the same web origin.
 */
export function syncWithShell(): void {
  let shell: string | undefined
  let [route, scrolledAt] = ['', 0]
  const report = (position: Omit<FramePosition, 'pinloop'>): void => {
    if (shell) parent.postMessage({ pinloop: true, ...position }, shell)
  }

  addEventListener('message', ({ source, origin, data }) => {
    const isShell =
      origin === location.origin || LOCAL_HOST.test(origin.replace(/^https?:\/\//, ''))
    if (source !== parent || !isShell || !isFramePosition(data)) return
    shell = origin
    if (data.route?.startsWith('/') && data.route !== currentRoute())
      location.replace(location.origin + data.route)
    if (!data.scroll) return
    scrolledAt = Date.now()
    elementAtPath(data.scroll.path)?.scrollTo({ ...data.scroll, behavior: 'instant' })
  })
  addEventListener(
    'scroll',
    ({ target }) => {
      const element = target instanceof Element ? target : document.documentElement
      if (Date.now() - scrolledAt <= ECHO_MS) return
      const { scrollLeft: left, scrollTop: top } = element
      report({ scroll: { path: pathOf(element), left, top } })
    },
    { capture: true, passive: true },
  )
  // Poll the address, since `pushState` fires no event.
  setInterval(() => {
    if (shell && route !== currentRoute()) report({ route: (route = currentRoute()) })
  }, POLL_MS)
}
