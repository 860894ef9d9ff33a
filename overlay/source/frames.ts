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

/** One piece of the project's JSX on the way up from an element. */
export type Step = { tag: string; source: Source; fiber: Fiber; owner: Fiber | undefined }

function sourceOf(view: object, tag: string, exact: boolean): Source | undefined {
  const [fileId = '', siteId = ''] = tag.split('.')
  const [filePath, sites, isExact = true] = tablesIn(view)[fileId] ?? []
  if (!filePath) return undefined
  const given = siteId.includes(':') ? (siteId.split(':').map(Number) as [number, number]) : []
  // React can keep an element whose JSX has since been rewritten. Then only the file is known.
  const [lineNumber = null, columnNumber = null, componentName = null] = sites?.[siteId] ?? given
  return {
    filePath,
    lineNumber,
    columnNumber,
    componentName,
    exact: exact && isExact && lineNumber !== null,
  }
}

/** A component with tagged JSX in its body is the project's own. */
function isProjectComponent(fiber: Fiber): boolean {
  return bodyOf(fiber).includes(TAG_ATTRIBUTE)
}

/** A library's component that was given no children has drawn all that is inside it. */
function drewItsContent(fiber: Fiber): boolean {
  return bodyOf(fiber) !== '' && !isProjectComponent(fiber) && !hasChildren(fiber)
}

/** Production React keeps no owners. The nearest component with this JSX in its body is the likeliest. */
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
    // Untagged and with no owner, an element has only its parent as a lead.
    const isDeadEnd: boolean = !owner && !source && (steps.length === 0 || !keepsOwners(fiber))
    guessed ||= isDeadEnd
    fiber = isDeadEnd ? above[0] : owner
  }
  return steps
}

/** The owner's name, unless it is a library's, which calls the project's render props. */
function ownerName({ owner }: Step): string | null {
  return owner && isProjectComponent(owner) ? displayNameOf(owner) : null
}

function componentPathOf(steps: Step[]): string[] {
  return steps.flatMap((step, index) => {
    const written = step.source.componentName
    // In a render prop, the owner is not the component in whose body the JSX stands.
    const isRenderProp =
      written !== null &&
      written === steps[index + 1]?.source.componentName &&
      written !== (step.owner && displayNameOf(step.owner))
    return (isRenderProp ? ownerName(step) : written) ?? []
  })
}

/** The project's JSX that made an element, then the call site of each of its owners. */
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
