import { hash } from '../../model/hash.ts'
import { RENDERING_LIMITS, type Chain, type Frame } from '../../model/annotations/rendering.ts'
import { jsxStepsFrom, type JsxStep } from '../source/source-stack.ts'
import {
  fiberOf,
  lineageOf,
  jsxRecordOf,
  ownerOf,
  type Fiber,
} from '../source/react-internals/fibers.ts'
import {
  countInstances,
  isSameElement,
  lineageOfText,
  nodesOf,
  writtenKeyOf,
} from '../source/react-internals/subtrees.ts'
import { jsxRecordsIn } from '../source/tag-registry.ts'

/** Returns the JSX that rendered a DOM node, then the JSX that called each owner. Valid until the page changes. */
export type ChainReader = (node: Element | Text) => Chain

function lineageFrom(node: Element | Text): Fiber[] {
  if (node.nodeType === Node.TEXT_NODE) return lineageOfText(node as Text)
  const fiber = fiberOf(node)
  return fiber ? lineageOf(fiber) : []
}

const viewOf = (node: Node): Window => node.ownerDocument?.defaultView ?? window

export const stepsOf = (node: Element | Text): JsxStep[] =>
  jsxStepsFrom(viewOf(node), lineageFrom(node), true)

function rendersOnly(fiber: Fiber, node: Node): boolean {
  const nodes = nodesOf(fiber)
  return nodes.length === 1 && nodes[0] === node
}

/** Guesses from a component's current props whether a `className` or `style` given to it would reach a DOM element. */
function reaches(fiber: Fiber, host: Fiber, element: Element): boolean {
  if (fiber === host) return true
  const { className, children } = fiber.memoizedProps
  const { styledComponentId } = Object(fiber.type) as { styledComponentId?: string }
  const classes = [styledComponentId, className].flatMap((it) =>
    typeof it === 'string' ? (it.match(/\S+/g) ?? []) : [],
  )
  if (classes.length > 0) return classes.some((it) => element.classList.contains(it))
  const passesProps =
    'style' in host.memoizedProps ||
    (children !== undefined && children === host.memoizedProps.children) ||
    '__emotion_real' in Object(fiber.type)
  return passesProps && rendersOnly(fiber, element)
}

const hashesOf = (keys: (string | null)[]): number[] =>
  keys.flatMap((key) => (key === null ? [] : hash(key))).slice(0, RENDERING_LIMITS.frames)

export function createChainReader(): ChainReader {
  const counts = new Map<Fiber, Map<string, number>>()

  function frameOf(step: JsxStep, below: JsxStep | undefined, node: Node, lineage: Fiber[]): Frame {
    const { fiber, owner, source, tag } = step
    const jsxRecords = jsxRecordsIn(viewOf(node))
    const recordOf = (it: Fiber) => jsxRecordOf(jsxRecords, it)
    const [host = fiber, root = fiber] = [lineage[0], lineage.at(-1)]
    if (!counts.has(root)) counts.set(root, countInstances(jsxRecords, root))
    const above = lineage.slice(lineage.indexOf(fiber) + 1 || Infinity)
    const beside = above
      .slice(0, owner && above.includes(owner) ? above.indexOf(owner) : undefined)
      .filter((it) => it.memoizedProps && ownerOf(it, recordOf(it), lineage) === owner)
    const elements = [fiber, ...beside].filter((it, at, all) => !isSameElement(all[at - 1], it))
    const wrappers = elements.slice(1).filter((it) => recordOf(it))
    const firstOpaque = wrappers.findIndex((it) => !rendersOnly(it, node))
    // A library that clones an element may change its key, so prefer the key recorded when the element was created.
    const keys = elements.map((it) => (recordOf(it) ?? { key: writtenKeyOf(it) }).key)
    const inside = lineage.slice(below ? lineage.indexOf(below.fiber) : 0, lineage.indexOf(fiber))
    const drawn = inside.filter((it) => it.key && !(it.memoizedProps && recordOf(it)))
    return {
      source,
      keys: hashesOf(keys),
      libraryKeys: hashesOf(drawn.map(writtenKeyOf)),
      instances: counts.get(root)?.get(tag) ?? 1,
      isRoot: rendersOnly(fiber, node),
      wrappers: firstOpaque === -1 ? wrappers.length : firstOpaque,
      given: (['className', 'style'] as const).filter((name) => fiber.memoizedProps[name]),
      reachesNode: node.nodeType === Node.ELEMENT_NODE && reaches(fiber, host, node as Element),
    }
  }

  return (node) => {
    const lineage = lineageFrom(node)
    const steps = jsxStepsFrom(viewOf(node), lineage, true).slice(0, RENDERING_LIMITS.frames)
    return {
      isOwn: typeof steps[0]?.fiber.type === 'string' && steps[0].fiber === lineage[0],
      frames: steps.map((step, index) => frameOf(step, steps[index - 1], node, lineage)),
    }
  }
}
