import { LOCAL_HOST } from '../../../model/routes.ts'
import { elementAt, pathOf } from '../../page/element-path.ts'

const POLL_MS = 100
/** A scroll that was asked for is not reported back. */
const ECHO_MS = 200

/** Where a page is. Each side of a comparison tells the shell, which tells the other. */
export type Whereabouts = {
  pinloop: true
  route?: string
  scroll?: { path: number[]; left: number; top: number }
}

export const isWhereabouts = (data: unknown): data is Whereabouts => Object(data).pinloop === true

const routeNow = (): string => location.pathname + location.search + location.hash

/** It says nothing until the shell has spoken, and hears only a shell on this machine or this origin. */
export function followShell(): void {
  let shell: string | undefined
  let [route, toldAt] = ['', 0]
  const report = (news: Omit<Whereabouts, 'pinloop'>): void => {
    if (shell) parent.postMessage({ pinloop: true, ...news }, shell)
  }

  addEventListener('message', ({ source, origin, data }) => {
    const isShell =
      origin === location.origin || LOCAL_HOST.test(origin.replace(/^https?:\/\//, ''))
    if (source !== parent || !isShell || !isWhereabouts(data)) return
    shell = origin
    if (data.route?.startsWith('/') && data.route !== routeNow())
      location.replace(location.origin + data.route)
    if (!data.scroll) return
    toldAt = Date.now()
    elementAt(data.scroll.path)?.scrollTo({ ...data.scroll, behavior: 'instant' })
  })
  addEventListener(
    'scroll',
    ({ target }) => {
      const element = target instanceof Element ? target : document.documentElement
      if (Date.now() - toldAt > ECHO_MS)
        report({
          scroll: { path: pathOf(element), left: element.scrollLeft, top: element.scrollTop },
        })
    },
    { capture: true, passive: true },
  )
  // `pushState` fires no event.
  setInterval(() => {
    if (shell && route !== routeNow()) report({ route: (route = routeNow()) })
  }, POLL_MS)
}
