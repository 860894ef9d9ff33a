import { debugError } from '../../model/debug.ts'
import { INSTANCE, type Holder } from '../boot/instance.ts'
import type { Shell } from '../boot/stub.ts'
import { observable, notifier, type Observable, type Subscribable } from '../observable.ts'
import { documentIn, documentsFrom, frameOf } from './frames.ts'
import { ALL_MUTATIONS } from './tree.ts'

/** The page being annotated: the overlay's own document, or the one in the target iframe. */
export type Surface = {
  /** Returns the annotated document, or null while there is nothing to annotate. */
  document: () => Document | null
  /** Whether a document is the annotated one, or in a frame inside it. */
  includes: (candidate: Document) => boolean
  isCrossOrigin: Observable<boolean>
  /** Fires when elements or texts may have been added, removed or changed, or the URL has changed. */
  changes: Subscribable
  /** Fires when elements may have moved on screen. */
  moves: Subscribable
  /** Starts observing a shadow root. Changes inside one go unnoticed until it is passed here. */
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
    mutations.observe(root, ALL_MUTATIONS)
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
    // `pushState` fires no event of its own, so use the Navigation API to notice it.
    const { navigation } = view as { navigation?: EventTarget }
    navigation?.addEventListener('currententrychange', changes.fire, listening)
  }

  /** Disables the overlay that an app in an iframe may have, while this overlay annotates that app. */
  function silence(view: Holder | null | undefined): void {
    try {
      if (view !== silenced) silenced?.[INSTANCE]?.configure(signal)
    } catch (error) {
      // The iframe has since navigated to another web origin.
      debugError(error)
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
