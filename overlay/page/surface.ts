import { INSTANCE, type Holder } from '../boot/instance.ts'
import type { Shell } from '../boot/stub.ts'
import { observable, notifier, type Observable, type Subscribable } from '../observable.ts'
import { documentIn, documentsFrom, frameOf } from './frames.ts'

/** The page that is annotated: this one, or the one in a frame. */
export type Surface = {
  /** Null while there is nothing to annotate. */
  document: () => Document | null
  /** Whether a document is the annotated one, or in a frame inside it. */
  includes: (candidate: Document) => boolean
  isCrossOrigin: Observable<boolean>
  /** Elements may have come, gone or changed, or the address has. */
  changes: Subscribable
  /** Elements may be elsewhere on screen. */
  moves: Subscribable
  /** Changes inside a shadow root are seen only once it is named here. */
  watch: (root: Node) => void
  refresh: () => void
}

const MOVING_EVENTS = ['scroll', 'resize', 'transitionend', 'animationend']

export function watchSurface({ options, signal, listenTo }: Shell): Surface {
  const [changes, moves] = [notifier(), notifier()]
  const isCrossOrigin = observable(false)
  const watched = new WeakSet<Node>()
  const listening = { capture: true, passive: true, signal }
  let silenced: Holder | null | undefined

  const mutations = new MutationObserver((records) => {
    if (records.some(({ type }) => type !== 'attributes')) changes.fire()
    moves.fire()
  })
  const sizes = new ResizeObserver(moves.fire)

  function annotated(): Document | null {
    const { target = document } = options()
    return target && ('documentElement' in target ? target : documentIn(target))
  }

  function watch(root: Node): void {
    if (watched.has(root)) return
    watched.add(root)
    mutations.observe(root, {
      subtree: true,
      childList: true,
      attributes: true,
      characterData: true,
    })
    root.addEventListener('scroll', moves.fire, listening)
    root.addEventListener(
      'load',
      ({ target }) => ((target as Element).localName === 'iframe' ? refresh() : moves.fire()),
      listening,
    )
  }

  function watchDocument(shown: Document): void {
    const view = shown.defaultView
    if (!view || watched.has(shown)) return
    watch(shown)
    listenTo(view)
    sizes.observe(frameOf(shown) ?? shown.documentElement)
    for (const type of MOVING_EVENTS) view.addEventListener(type, moves.fire, listening)
    for (const type of ['popstate', 'hashchange'])
      view.addEventListener(type, changes.fire, listening)
    // `pushState` fires no event of its own.
    const { navigation } = view as { navigation?: EventTarget }
    navigation?.addEventListener('currententrychange', changes.fire, listening)
  }

  /** A framed app may have an overlay of its own, which steps back while this one annotates it. */
  function silence(view: Holder | null | undefined): void {
    try {
      if (view !== silenced) silenced?.[INSTANCE]?.configure(signal)
    } catch {
      // That frame has since gone to another origin.
    }
    silenced = view
    view?.[INSTANCE]?.configure(signal, { enabled: false })
  }

  function refresh(): void {
    const shown = annotated()
    const { target } = options()
    isCrossOrigin.set(
      !shown && Boolean(target && 'contentWindow' in target && target.contentWindow),
    )
    for (const each of [document, ...(shown ? documentsFrom(shown) : [])]) watchDocument(each)
    silence(shown === document ? null : (shown?.defaultView as Holder | undefined))
    changes.fire()
  }

  function includes(candidate: Document): boolean {
    const frame = frameOf(candidate)
    return candidate === annotated() || (frame !== null && includes(frame.ownerDocument))
  }

  signal.addEventListener('abort', () => {
    mutations.disconnect()
    sizes.disconnect()
    silence(null)
  })
  refresh()
  return { document: annotated, includes, isCrossOrigin, changes, moves, watch, refresh }
}
