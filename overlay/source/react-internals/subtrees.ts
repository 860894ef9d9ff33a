import type { Origins } from '../registry.ts'
import { fiberOf, lineageOf, originOf, type Fiber } from './fibers.ts'

const isHost = ({ stateNode }: Fiber): boolean => Boolean((stateNode as Node | null)?.nodeType)
const isPortal = ({ stateNode }: Fiber): boolean => 'containerInfo' in Object(stateNode)

/** The outermost DOM nodes that a fiber renders in place, which leaves portals out. */
export function nodesOf(fiber: Fiber): Node[] {
  if (isHost(fiber)) return [fiber.stateNode as Node]
  const nodes: Node[] = []
  for (let child = isPortal(fiber) ? null : fiber.child; child; child = child.sibling)
    nodes.push(...nodesOf(child))
  return nodes
}

/** The element or component that has a text among its children, and all above it. */
export function lineageOfText(node: Text): Fiber[] {
  // An only child has no fiber of its own.
  const own = fiberOf(node)
  const parent = node.parentElement && fiberOf(node.parentElement)
  const lineage = own ? lineageOf(own).slice(1) : parent ? lineageOf(parent) : []
  // Arrays, fragments and portals have no type, or a symbol.
  const start = lineage.findIndex(({ type }) => type && typeof type !== 'symbol')
  return start === -1 ? [] : lineage.slice(start)
}

/** `memo` gives one element two fibers. The inner one keeps its old props while they are equal. */
export const isSameElement = (inner: Fiber | undefined, outer: Fiber | null): boolean =>
  Boolean(inner && outer) &&
  (inner?.memoizedProps === outer?.memoizedProps ||
    (Object(outer?.type) as { type?: unknown }).type === inner?.elementType)

/** How often each piece of JSX is rendered under a root. */
export function countInstances(origins: Origins, root: Fiber): Map<string, number> {
  const counts = new Map<string, number>()
  const waiting = [root]
  for (let fiber = waiting.pop(); fiber; fiber = waiting.pop()) {
    if (fiber.sibling) waiting.push(fiber.sibling)
    if (fiber.child) waiting.push(fiber.child)
    const tag = fiber.memoizedProps && originOf(origins, fiber)?.tag
    if (tag && !isSameElement(fiber, fiber.return)) counts.set(tag, (counts.get(tag) ?? 0) + 1)
  }
  return counts
}

/** A key as it was given. `Children.map` prefixes keys, and makes them up for children that have none. */
export function writtenKeyOf({ key }: Fiber): string | null {
  if (key === null || /^\.[\da-z:.]*$/.test(key)) return null
  const [, escaped] = /^(?:.*\/)?\.[\w:.]*\$(.*)$/s.exec(key) ?? []
  return (
    escaped?.replace(/^(\.\$)+/, '').replace(/=[02]/g, (it) => (it === '=0' ? '=' : ':')) ?? key
  )
}
