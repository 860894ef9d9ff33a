import type { Click } from '../../model/annotations/annotation.ts'
import { hash } from '../../model/hash.ts'
import type { PageNode, Probe, UnstableParts } from '../../model/proof/snapshot.ts'
import { locate } from '../anchor/locate.ts'
import { hashText } from '../capture/click-trail.ts'
import { elementAtPath } from '../page/element-path.ts'
import { childrenOf, documentIn } from '../page/iframes.ts'
import { ALL_MUTATIONS } from '../page/dom-tree.ts'
import { sourceStackOf } from '../source/source-stack.ts'
import { checkGesture } from './check-gesture.ts'
import { readCloseUp, readNode } from './read-element.ts'

const SKIPPED_TAGS = /^(head|script|style|link|template|noscript)$/
const IDLE_MS = 300

function snapshotChildrenOf(element: Element): Element[] {
  const framed = element.localName === 'iframe' ? documentIn(element)?.documentElement : undefined
  const all = childrenOf(element).concat(framed ? [framed] : [])
  return all.filter(({ localName }) => !SKIPPED_TAGS.test(localName))
}

/** Skips finite animations to their end and pauses endless ones at their start, so that snapshots are repeatable. */
function freezeAnimations(): void {
  for (const animation of document.getAnimations()) {
    const hasEnd = Number.isFinite(animation.effect?.getComputedTiming().endTime)
    if (hasEnd && animation.playbackRate !== 0) animation.finish()
    else {
      animation.pause()
      animation.currentTime = 0
    }
  }
}

/** Finds a recorded click's element by position and text, otherwise by unique text, otherwise by position alone. */
function findClicked({ path, tag, text }: Click): Element | undefined {
  const atPath = elementAtPath(path)
  const sameTag = atPath?.localName === tag ? atPath : undefined
  if (sameTag && hashText(sameTag.textContent) === text) return sameTag
  const sameText = [...document.getElementsByTagName(tag)].filter(
    (it) => hashText(it.textContent) === text,
  )
  return sameText.length === 1 ? sameText[0] : sameTag
}

function aspectOf({ type, addedNodes, removedNodes }: MutationRecord): UnstableParts[number][1] {
  if (type === 'attributes') return 'all'
  return [...addedNodes, ...removedNodes].some(({ nodeType }) => nodeType === Node.ELEMENT_NODE)
    ? 'children'
    : 'text'
}

/** Creates the API that proof calls inside the page. `advanceClock` moves the page's frozen clock forward. */
export function createProbe(advanceClock: () => void): Probe {
  let elements: Element[] = []
  let changedAt = performance.now()
  const records: MutationRecord[] = []
  const watcher = new MutationObserver((more) => records.push(...more))
  new MutationObserver((changes) => {
    if (changes.some((change) => aspectOf(change) === 'children')) changedAt = performance.now()
  }).observe(document, ALL_MUTATIONS)

  const each = <Value>(
    indexes: number[],
    read: (element: Element) => Value,
  ): Record<number, Value> =>
    Object.fromEntries(
      indexes.flatMap((index) => (elements[index] ? [[index, read(elements[index])]] : [])),
    )

  return {
    async idleTime() {
      await new Promise((resolve) => requestIdleCallback(resolve, { timeout: IDLE_MS }))
      return performance.now() - changedAt
    },
    clickPoint(click) {
      freezeAnimations()
      const element = findClicked(click)
      if (!element?.checkVisibility()) return null
      element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' })
      const { x, y, width, height } = element.getBoundingClientRect()
      // To replay a click, try the element's corners too: a dialog covers the centre of its backdrop.
      const points = [0.5, 0.01, 0.99].map((it) => ({ x: x + width * it, y: y + height * it }))
      const hitAt = (point: { x: number; y: number }): Element | null =>
        document.elementFromPoint(point.x, point.y)
      const onElement = points.find((point) => hitAt(point) === element)
      return onElement ?? points.find((point) => element.contains(hitAt(point))) ?? null
    },
    fingerprint() {
      const all = [...document.querySelectorAll('body *')]
      return String(hash(all.map((it) => (it.checkVisibility() ? it.localName : '')).join()))
    },
    snapshot() {
      freezeAnimations()
      const nodes: PageNode[] = []
      elements = []
      const visit = (element: Element, parent: number): void => {
        const index = elements.push(element) - 1
        nodes.push(readNode(element, parent))
        for (const child of snapshotChildrenOf(element)) visit(child, index)
      }
      visit(document.documentElement, -1)
      return nodes
    },
    locate(target) {
      const element = locate(target, document)
      return element && elements.includes(element) ? elements.indexOf(element) : null
    },
    closeUps: (indexes) => each(indexes, readCloseUp),
    sources: (indexes) => each(indexes, (element) => sourceStackOf(element).sourceStack[0] ?? null),
    checkGesture: (index, gesture) => checkGesture(elements[index ?? -1], gesture),
    reveal(index) {
      elements[index]?.scrollIntoView({ block: 'center', inline: 'nearest', behavior: 'instant' })
      return elements[index]?.getBoundingClientRect().toJSON() ?? null
    },
    async findUnstable() {
      for (const root of new Set(elements.map((element) => element.getRootNode())))
        watcher.observe(root, ALL_MUTATIONS)
      advanceClock()
      for (let frames = 0; frames < 3; frames += 1) await new Promise(requestAnimationFrame)
      const indexByNode = new Map(elements.map((element, index) => [element as Node, index]))
      const found = [...records, ...watcher.takeRecords()].flatMap((record): UnstableParts => {
        const { type, target } = record
        const index = indexByNode.get(
          type === 'characterData' ? (target.parentNode ?? target) : target,
        )
        return index === undefined ? [] : [[index, aspectOf(record)]]
      })
      return [...new Map(found.map((it) => [String(it), it])).values()]
    },
  }
}
