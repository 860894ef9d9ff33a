import type { JsxRecords } from './elements.ts'
import { fiberOf, lineageOf, jsxRecordOf, type Fiber } from './fibers.ts'

const isHost = ({ stateNode }: Fiber): boolean => Boolean((stateNode as Node | null)?.nodeType)
const isPortal = ({ stateNode }: Fiber): boolean => 'containerInfo' in Object(stateNode)

/** Returns the outermost DOM nodes that a fiber renders, excluding the content of portals. */
export function nodesOf(fiber: Fiber): Node[] {
  if (isHost(fiber)) return [fiber.stateNode as Node]
  const nodes: Node[] = []
  for (let child = isPortal(fiber) ? null : fiber.child; child; child = child.sibling)
    nodes.push(...nodesOf(child))
  return nodes
}

/** Returns the fiber of the element or component that has a text node as a child, then that fiber's ancestors. */
export function lineageOfText(node: Text): Fiber[] {
  // A text that is an element's only child has no fiber of its own.
  const own = fiberOf(node)
  const parent = node.parentElement && fiberOf(node.parentElement)
  const lineage = own ? lineageOf(own).slice(1) : parent ? lineageOf(parent) : []
  // Skip the fibers of arrays, fragments and portals, whose `type` is null or a symbol.
  const start = lineage.findIndex(({ type }) => type && typeof type !== 'symbol')
  return start === -1 ? [] : lineage.slice(start)
}

/** Whether two React fibers are one element's. `memo` creates two, and the inner keeps its old props if equal. */
export const isSameElement = (inner: Fiber | undefined, outer: Fiber | null): boolean =>
  Boolean(inner && outer) &&
  (inner?.memoizedProps === outer?.memoizedProps ||
    (Object(outer?.type) as { type?: unknown }).type === inner?.elementType)

/** Counts how many times each JSX element is rendered under a root fiber, by the id that the plugin gave it. */
export function countInstances(jsxRecords: JsxRecords, root: Fiber): Map<string, number> {
  const counts = new Map<string, number>()
  const waiting = [root]
  for (let fiber = waiting.pop(); fiber; fiber = waiting.pop()) {
    if (fiber.sibling) waiting.push(fiber.sibling)
    if (fiber.child) waiting.push(fiber.child)
    const tag = fiber.memoizedProps && jsxRecordOf(jsxRecords, fiber)?.tag
    if (tag && !isSameElement(fiber, fiber.return)) counts.set(tag, (counts.get(tag) ?? 0) + 1)
  }
  return counts
}

/** Returns a fiber's key as the app wrote it, without the prefixes and generated keys of `Children.map`. */
export function writtenKeyOf({ key }: Fiber): string | null {
  if (key === null || /^\.[\da-z:.]*$/.test(key)) return null
  const [, escaped] = /^(?:.*\/)?\.[\w:.]*\$(.*)$/s.exec(key) ?? []
  return (
    escaped?.replace(/^(\.\$)+/, '').replace(/=[02]/g, (it) => (it === '=0' ? '=' : ':')) ?? key
  )
}
