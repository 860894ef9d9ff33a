// Import only types from the `bippy` package: its code is 5 KB gzipped, and installs a DevTools hook when imported.
import type { Fiber } from 'bippy'
import {
  isElement,
  JSX_RECORD,
  type ReactElement,
  type Trace,
  type JsxRecord,
  type JsxRecords,
} from './elements.ts'

export type { Fiber }

const byTrace = (trace: object | null | undefined): JsxRecord | undefined =>
  (trace as Trace | undefined)?.[JSX_RECORD] ?? undefined

function jsxRecordOfElement(
  jsxRecords: JsxRecords,
  { props, _debugStack, _source }: ReactElement,
): JsxRecord | undefined {
  return jsxRecords.get(props) ?? byTrace(_debugStack ?? _source)
}

/**
 * Finds the JSX behind a cloned element. A fiber keeps the debug stack of the element that mounted it, even if other
 * JSX updates it later, so prefer the original element in the parent's props, which is current.
 */
function jsxRecordOfClone(jsxRecords: JsxRecords, fiber: Fiber, atMount: JsxRecord): JsxRecord {
  const parentProps: unknown = fiber.return?.memoizedProps
  const elementsInProps = Object.values(parentProps ?? {})
    .flat(3)
    .filter(isElement)
  const itself = elementsInProps.find(({ props }) => props === fiber.memoizedProps)
  if (itself) return jsxRecordOfElement(jsxRecords, itself) ?? atMount
  const originals = elementsInProps.flatMap(
    (it) => (it.type === fiber.elementType && jsxRecordOfElement(jsxRecords, it)) || [],
  )
  return originals.length === 1 && originals[0] ? originals[0] : atMount
}

export function jsxRecordOf(jsxRecords: JsxRecords, fiber: Fiber): JsxRecord | undefined {
  const own = jsxRecords.get(fiber.memoizedProps) ?? byTrace(fiber._debugSource)
  const atMount = byTrace(fiber._debugStack)
  return own ?? (atMount && jsxRecordOfClone(jsxRecords, fiber, atMount))
}

/** Returns a fiber and its ancestors, nearest first, each in its current (committed) version. */
export function lineageOf(fiber: Fiber): Fiber[] {
  const path: Fiber[] = []
  for (let step: Fiber | null = fiber; step; step = step.return) path.push(step)
  // React keeps two versions of each fiber, and only a walk down from the root reveals which is current.
  let candidates = (path.at(-1)?.stateNode as { current?: Fiber } | null)?.current ?? null
  for (const [index, step] of [...path.entries()].reverse()) {
    if (!step.alternate) candidates = step
    while (candidates && candidates !== step && candidates !== step.alternate)
      candidates = candidates.sibling
    if (!candidates) break
    path[index] = candidates
    candidates = candidates.child
  }
  return path
}

/** Returns a DOM node's React fiber, or null if React did not create the node. */
export function fiberOf(element: object): Fiber | null {
  const key = Object.keys(element).find((name) => name.startsWith('__reactFiber$'))
  return key ? (Reflect.get(element, key) as Fiber) : null
}

/** Returns the component that created the fiber's element. Only development builds of React record it. */
export function ownerOf(
  fiber: Fiber,
  jsxRecord: JsxRecord | undefined,
  lineage: Fiber[],
): Fiber | undefined {
  // `cloneElement` with a ref replaces the owner, so prefer the owner recorded when the element was created.
  const owner = (jsxRecord ? jsxRecord.owner : fiber._debugOwner) as Fiber | null | undefined
  if (!owner || !('memoizedProps' in owner)) return undefined
  return lineage.find((step) => step === owner || step === owner.alternate) ?? lineageOf(owner)[0]
}

type ComponentType = {
  displayName?: string
  name?: string
  type?: ComponentType
  render?: ComponentType
}

/** Returns the component function or class inside `memo` and `forwardRef` wrappers. */
function unwrap(type: ComponentType | null | undefined): ComponentType | undefined {
  if (typeof type === 'function') return type
  return type ? unwrap(type.type ?? type.render) : undefined
}

/** Returns the source text of a component's function or class, and an empty string for any other fiber. */
export function componentSourceOf(fiber: Fiber): string {
  const component = unwrap(fiber.type as ComponentType)
  return component ? Function.prototype.toString.call(component) : ''
}

export function displayNameOf(fiber: Fiber): string | null {
  const type = fiber.type as ComponentType | null
  const name = type?.displayName ?? unwrap(type)?.displayName ?? unwrap(type)?.name
  // Ignore the names that Fast Refresh, React Compiler and TanStack Router generate for anonymous components.
  return name && !/^(_(c|temp)\d*|default|(TSR|Split)\w*Component)$/.test(name) ? name : null
}

export function hasChildren(fiber: Fiber): boolean {
  return fiber.memoizedProps.children !== undefined
}

export function tracksOwners(fiber: Fiber): boolean {
  return '_debugOwner' in fiber
}
