import { MAX_FRAMES, TAG_ATTRIBUTE } from '../../model/tags.ts'
import type { Source } from '../../model/source.ts'
import type { Target } from '../../model/target.ts'
import { ancestry } from '../page/tree.ts'
import {
  bodyOf,
  displayNameOf,
  fiberOf,
  hasChildren,
  keepsOwners,
  lineageOf,
  originOf,
  ownerOf,
  type Fiber,
} from './react-internals/fibers.ts'
import { originsIn, tablesIn } from './registry.ts'

export type Stack = Pick<Target, 'sourceStack' | 'componentPath'>

/** One entry in an element's source stack: a JSX element in the project's code, with its fiber and its owner. */
export type Step = { tag: string; source: Source; fiber: Fiber; owner: Fiber | undefined }

function sourceOf(view: object, tag: string, exact: boolean): Source | undefined {
  const [fileId = '', siteId = ''] = tag.split('.')
  const [filePath, sites, isExact = true] = tablesIn(view)[fileId] ?? []
  if (!filePath) return undefined
  const given = siteId.includes(':') ? (siteId.split(':').map(Number) as [number, number]) : []
  // After a hot update, React can keep an element whose JSX was rewritten. Then only the file is known.
  const [lineNumber = null, columnNumber = null, componentName = null] = sites?.[siteId] ?? given
  return {
    filePath,
    lineNumber,
    columnNumber,
    componentName,
    exact: exact && isExact && lineNumber !== null,
  }
}

/** A component belongs to the project, and not to a library, if its function's source contains tagged JSX. */
function isProjectComponent(fiber: Fiber): boolean {
  return bodyOf(fiber).includes(TAG_ATTRIBUTE)
}

/** A library component that received no children must have rendered all of its content itself. */
function drewItsContent(fiber: Fiber): boolean {
  return bodyOf(fiber) !== '' && !isProjectComponent(fiber) && !hasChildren(fiber)
}

/** Production React records no owners, so guess the nearest component whose function's source contains this JSX. */
function guessOwner(above: Fiber[], tag: string): Fiber | undefined {
  return above.find((it) => bodyOf(it).includes(tag)) ?? above.find(isProjectComponent)
}

export function stepsUp(view: object, lineage: Fiber[], startsExact: boolean): Step[] {
  const origins = originsIn(view)
  const steps: Step[] = []
  let fiber = lineage[0]
  let guessed = false
  while (fiber && steps.length < MAX_FRAMES) {
    const origin = originOf(origins, fiber)
    const exact: boolean =
      steps.length > 0 ? keepsOwners(fiber) : startsExact && (!guessed || drewItsContent(fiber))
    const source: Source | undefined = origin && sourceOf(view, origin.tag, exact)
    const above = lineage.slice(lineage.indexOf(fiber) + 1 || Infinity)
    const owner: Fiber | undefined =
      origin && !keepsOwners(fiber)
        ? guessOwner(above, origin.tag)
        : ownerOf(fiber, origin, lineage)
    if (origin && source) steps.push({ tag: origin.tag, source, fiber, owner })
    // If a fiber has neither a tag nor an owner, continue with its parent, and mark the result as a guess.
    const isDeadEnd: boolean = !owner && !source && (steps.length === 0 || !keepsOwners(fiber))
    guessed ||= isDeadEnd
    fiber = isDeadEnd ? above[0] : owner
  }
  return steps
}

/** Returns the owner component's name, or null if the owner is a library component that calls a render prop. */
function ownerName({ owner }: Step): string | null {
  return owner && isProjectComponent(owner) ? displayNameOf(owner) : null
}

function componentPathOf(steps: Step[]): string[] {
  return steps.flatMap((step, index) => {
    const written = step.source.componentName
    // JSX in a render prop is written in one component, but owned by the component that calls the prop.
    const isRenderProp =
      written !== null &&
      written === steps[index + 1]?.source.componentName &&
      written !== (step.owner && displayNameOf(step.owner))
    return (isRenderProp ? ownerName(step) : written) ?? []
  })
}

/** Returns an element's source stack: the project's JSX that rendered it, then each owner component's call site. */
export function provenanceOf(element: Element): Stack & { tags: string[] } {
  for (const candidate of ancestry(element)) {
    const fiber = fiberOf(candidate)
    if (!fiber) continue
    const lineage = lineageOf(fiber)
    const steps = stepsUp(
      element.ownerDocument.defaultView ?? window,
      lineage,
      candidate === element,
    )
    // JSX in a helper function belongs to the component that called it.
    for (const step of steps) step.source.componentName ??= ownerName(step)
    return {
      sourceStack: steps.map(({ source }) => source),
      componentPath: componentPathOf(steps),
      tags: steps.map(({ tag }) => tag),
    }
  }
  return { sourceStack: [], componentPath: [], tags: [] }
}
