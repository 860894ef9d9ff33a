import { LIMITS } from '../../model/limits.ts'
import { TAG_ATTRIBUTE } from '../../model/tags.ts'
import type { Source, Target } from '../../model/target.ts'
import { ancestry } from '../page-tree.ts'
import {
  bodyOf,
  displayNameOf,
  fiberOf,
  hasChildren,
  keyOf,
  lineageOf,
  originOf,
  ownerOf,
  type Fiber,
} from './react-internals.ts'
import { tables } from './registry.ts'

export type Provenance = Pick<Target, 'sourceStack' | 'componentPath'> & { keys: string[] }

/** One piece of the project's JSX on the way up from an element. */
type Step = { source: Source; owner: Fiber | undefined }

function sourceOf(tag: string, exact: boolean): Source | undefined {
  const [fileId = '', siteId = ''] = tag.split('.')
  const [filePath, sites, isExact = true] = tables[fileId] ?? []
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

function stepsUp(lineage: Fiber[], startsExact: boolean): Step[] {
  const steps: Step[] = []
  let fiber = lineage[0]
  let guessed = false
  while (fiber && steps.length < LIMITS.framesPerTarget) {
    const origin = originOf(fiber)
    const owner = ownerOf(fiber, origin, lineage)
    const exact = steps.length > 0 || (startsExact && (!guessed || drewItsContent(fiber)))
    const source = origin && sourceOf(origin.tag, exact)
    if (source) steps.push({ source, owner })
    if (owner || steps.length > 0) {
      fiber = owner
    } else {
      // Untagged and made outside any component: its parent is the best lead.
      guessed = true
      fiber = lineage.includes(fiber) ? lineage[lineage.indexOf(fiber) + 1] : undefined
    }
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
export function provenanceOf(element: Element): Provenance {
  for (const candidate of ancestry(element)) {
    const fiber = fiberOf(candidate)
    if (!fiber) continue
    const lineage = lineageOf(fiber)
    const steps = stepsUp(lineage, candidate === element)
    // JSX in a helper function belongs to the component that called it.
    for (const step of steps) step.source.componentName ??= ownerName(step)
    return {
      sourceStack: steps.map(({ source }) => source),
      componentPath: componentPathOf(steps),
      keys: lineage
        .flatMap((step) => keyOf(step)?.slice(0, 100) ?? [])
        .slice(0, LIMITS.framesPerTarget),
    }
  }
  return { sourceStack: [], componentPath: [], keys: [] }
}
