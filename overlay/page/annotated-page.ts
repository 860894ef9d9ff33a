import { debugError } from '../../model/debug.ts'
import { INSTANCE, type GlobalWithInstance } from '../instance.ts'
import { observable, createNotifier, type Observable, type Subscribable } from '../observable.ts'
import type { BootContext } from './boot-context.ts'
import { documentIn, documentsFrom, frameOf } from './iframes.ts'
import { ALL_MUTATIONS } from './dom-tree.ts'

/** The page being annotated: the overlay's own document, or the one in the target iframe. */
export type AnnotatedPage = {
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

export function watchAnnotatedPage({ options, signal, listenTo }: BootContext): AnnotatedPage {
  const [changes, moves] = [createNotifier(), createNotifier()]
  const isCrossOrigin = observable(false)
  const watched = new WeakSet<Node>()
  const listening = { capture: true, passive: true, signal }
  let disabledWindow: GlobalWithInstance | null | undefined

  const mutations = new MutationObserver((records) => {
    if (records.some(({ type }) => type !== 'attributes')) changes.fire()
    moves.fire()
  })
  const sizes = new ResizeObserver(moves.fire)

  function annotated(): Document | null {
    const { target = document } = options()
    return target && ('documentElement' in target ? target : documentIn(target))
  }

  const onLoad = ({ target }: Event): void =>
    (target as Element).localName === 'iframe' ? refresh() : moves.fire()

  function watch(root: Node): void {
    if (watched.has(root)) return
    watched.add(root)
    mutations.observe(root, ALL_MUTATIONS)
    root.addEventListener('scroll', moves.fire, listening)
    root.addEventListener('load', onLoad, listening)
  }

  function watchDocument(doc: Document): void {
    const view = doc.defaultView
    if (!view || watched.has(doc)) return
    watch(doc)
    listenTo(view)
    sizes.observe(frameOf(doc) ?? doc.documentElement)
    for (const type of MOVING_EVENTS) view.addEventListener(type, moves.fire, listening)
    for (const type of ['popstate', 'hashchange'])
      view.addEventListener(type, changes.fire, listening)
    // `pushState` fires no event of its own, so use the Navigation API to notice it.
    const { navigation } = view as { navigation?: EventTarget }
    navigation?.addEventListener('currententrychange', changes.fire, listening)
  }

  /** Disables the overlay that an app in an iframe may have, while this overlay annotates that app. */
  function disableFramedOverlay(view: GlobalWithInstance | null | undefined): void {
    try {
      if (view !== disabledWindow) disabledWindow?.[INSTANCE]?.configure(signal)
    } catch (error) {
      // The iframe has navigated to another web origin, so its overlay can no longer be reached to turn it back on.
      debugError(error)
    }
    disabledWindow = view
    view?.[INSTANCE]?.configure(signal, { enabled: false })
  }

  function refresh(): void {
    const doc = annotated()
    const { target } = options()
    isCrossOrigin.set(!doc && Boolean(target && 'contentWindow' in target && target.contentWindow))
    for (const each of [document, ...(doc ? documentsFrom(doc) : [])]) watchDocument(each)
    disableFramedOverlay(
      doc === document ? null : (doc?.defaultView as GlobalWithInstance | undefined),
    )
    changes.fire()
  }

  function includes(candidate: Document): boolean {
    const frame = frameOf(candidate)
    return candidate === annotated() || (frame !== null && includes(frame.ownerDocument))
  }

  signal.addEventListener('abort', () => {
    mutations.disconnect()
    sizes.disconnect()
    disableFramedOverlay(null)
  })
  refresh()
  return { document: annotated, includes, isCrossOrigin, changes, moves, watch, refresh }
}
