// Only bippy's types: its code is 5 KB gzipped, and installs a DevTools hook when imported.
import type { Fiber } from 'bippy'
import type { Origin, Origins } from '../registry.ts'
import { isElement, ORIGIN, type ReactElement, type Trace } from './elements.ts'

export type { Fiber }

const byTrace = (trace: object | null | undefined): Origin | undefined =>
  (trace as Trace | undefined)?.[ORIGIN] ?? undefined

function originOfElement(
  origins: Origins,
  { props, _debugStack, _source }: ReactElement,
): Origin | undefined {
  return origins.get(props) ?? byTrace(_debugStack ?? _source)
}

/**
 * A fiber keeps the stack of the element that mounted it, even when other JSX takes it over. The
 * element behind a clone is among the parent's props, and that one is up to date.
 */
function originOfClone(origins: Origins, fiber: Fiber, atMount: Origin): Origin {
  const parentProps: unknown = fiber.return?.memoizedProps
  const given = Object.values(parentProps ?? {})
    .flat(3)
    .filter(isElement)
  const itself = given.find(({ props }) => props === fiber.memoizedProps)
  if (itself) return originOfElement(origins, itself) ?? atMount
  const originals = given.flatMap(
    (it) => (it.type === fiber.elementType && originOfElement(origins, it)) || [],
  )
  return originals.length === 1 && originals[0] ? originals[0] : atMount
}

export function originOf(origins: Origins, fiber: Fiber): Origin | undefined {
  const own = origins.get(fiber.memoizedProps) ?? byTrace(fiber._debugSource)
  const atMount = byTrace(fiber._debugStack)
  return own ?? (atMount && originOfClone(origins, fiber, atMount))
}

/** The fiber and those above it, nearest first, each in the version that is on screen. */
export function lineageOf(fiber: Fiber): Fiber[] {
  const path: Fiber[] = []
  for (let step: Fiber | null = fiber; step; step = step.return) path.push(step)
  // React keeps two versions of a fiber, and only a walk down from the root tells which is current.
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

/** Null for markup that React did not create. */
export function fiberOf(element: object): Fiber | null {
  const key = Object.keys(element).find((name) => name.startsWith('__reactFiber$'))
  return key ? (Reflect.get(element, key) as Fiber) : null
}

/** The component that created the fiber's element. Only development builds of React keep it. */
export function ownerOf(
  fiber: Fiber,
  origin: Origin | undefined,
  lineage: Fiber[],
): Fiber | undefined {
  // `cloneElement` with a ref takes over as the owner, so the one noted at creation counts.
  const owner = (origin ? origin.owner : fiber._debugOwner) as Fiber | null | undefined
  if (!owner || !('memoizedProps' in owner)) return undefined
  return lineage.find((step) => step === owner || step === owner.alternate) ?? lineageOf(owner)[0]
}

type ComponentType = {
  displayName?: string
  name?: string
  type?: ComponentType
  render?: ComponentType
}

/** The function or class inside `memo` and `forwardRef`. */
function unwrap(type: ComponentType | null | undefined): ComponentType | undefined {
  if (typeof type === 'function') return type
  return type ? unwrap(type.type ?? type.render) : undefined
}

/** The source text of a component's function or class, and nothing for any other fiber. */
export function bodyOf(fiber: Fiber): string {
  const component = unwrap(fiber.type as ComponentType)
  return component ? Function.prototype.toString.call(component) : ''
}

export function displayNameOf(fiber: Fiber): string | null {
  const type = fiber.type as ComponentType | null
  const name = type?.displayName ?? unwrap(type)?.displayName ?? unwrap(type)?.name
  // Fast Refresh, React Compiler and TanStack Router give anonymous components names of their own.
  return name && !/^(_(c|temp)\d*|default|(TSR|Split)\w*Component)$/.test(name) ? name : null
}

export function hasChildren(fiber: Fiber): boolean {
  return fiber.memoizedProps.children !== undefined
}

export function keepsOwners(fiber: Fiber): boolean {
  return '_debugOwner' in fiber
}
