import { MAX_FRAMES, TAG_ATTRIBUTE } from '../../model/source-tags.ts'
import type { Source } from '../../model/source.ts'
import type { Target } from '../../model/annotations/target.ts'
import { ancestry } from '../page/dom-tree.ts'
import {
  componentSourceOf,
  displayNameOf,
  fiberOf,
  hasChildren,
  tracksOwners,
  lineageOf,
  jsxRecordOf,
  ownerOf,
  type Fiber,
} from './react-internals/fibers.ts'
import { jsxRecordsIn, siteTablesIn } from './tag-registry.ts'

export type SourceStack = Pick<Target, 'sourceStack' | 'componentPath'>

/** One of the JSX elements in the project's code that led to a DOM element, with its React fiber and its owner. */
export type JsxStep = { tag: string; source: Source; fiber: Fiber; owner: Fiber | undefined }

function sourceOf(view: object, tag: string, exact: boolean): Source | undefined {
  const [fileId = '', siteId = ''] = tag.split('.')
  const [filePath, sites, isExact = true] = siteTablesIn(view)[fileId] ?? []
  if (!filePath) return undefined
  const compilerPosition = siteId.includes(':')
    ? (siteId.split(':').map(Number) as [number, number])
    : []
  // After a hot update, React can keep an element whose JSX was rewritten. Then only the file is known.
  const [lineNumber = null, columnNumber = null, componentName = null] =
    sites?.[siteId] ?? compilerPosition
  return {
    filePath,
    lineNumber,
    columnNumber,
    componentName,
    exact: exact && isExact && lineNumber !== null,
  }
}

/** A component is the project's, not a library's, if its source contains the attribute that the plugin adds to JSX. */
function isProjectComponent(fiber: Fiber): boolean {
  return componentSourceOf(fiber).includes(TAG_ATTRIBUTE)
}

/** A library component that received no children must have rendered all of its content itself. */
function renderedOwnContent(fiber: Fiber): boolean {
  return componentSourceOf(fiber) !== '' && !isProjectComponent(fiber) && !hasChildren(fiber)
}

/** Production React records no owners, so guess the nearest component whose function's source contains this JSX. */
function guessOwner(above: Fiber[], tag: string): Fiber | undefined {
  return above.find((it) => componentSourceOf(it).includes(tag)) ?? above.find(isProjectComponent)
}

export function jsxStepsFrom(view: object, lineage: Fiber[], startsExact: boolean): JsxStep[] {
  const jsxRecords = jsxRecordsIn(view)
  const steps: JsxStep[] = []
  let fiber = lineage[0]
  let guessed = false
  while (fiber && steps.length < MAX_FRAMES) {
    const jsxRecord = jsxRecordOf(jsxRecords, fiber)
    const exact: boolean =
      steps.length > 0
        ? tracksOwners(fiber)
        : startsExact && (!guessed || renderedOwnContent(fiber))
    const source: Source | undefined = jsxRecord && sourceOf(view, jsxRecord.tag, exact)
    const above = lineage.slice(lineage.indexOf(fiber) + 1 || Infinity)
    const owner: Fiber | undefined =
      jsxRecord && !tracksOwners(fiber)
        ? guessOwner(above, jsxRecord.tag)
        : ownerOf(fiber, jsxRecord, lineage)
    if (jsxRecord && source) steps.push({ tag: jsxRecord.tag, source, fiber, owner })
    // If a React fiber has no known source and no owner, continue with its parent, and mark the result as a guess.
    const isDeadEnd: boolean = !owner && !source && (steps.length === 0 || !tracksOwners(fiber))
    guessed ||= isDeadEnd
    fiber = isDeadEnd ? above[0] : owner
  }
  return steps
}

/** Returns the owner component's name, or null if the owner is a library component that calls a render prop. */
function ownerName({ owner }: JsxStep): string | null {
  return owner && isProjectComponent(owner) ? displayNameOf(owner) : null
}

function componentPathOf(steps: JsxStep[]): string[] {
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

/** Returns the positions of the project's JSX that rendered an element, then of the JSX that called each owner. */
export function sourceStackOf(element: Element): SourceStack & { tags: string[] } {
  for (const candidate of ancestry(element)) {
    const fiber = fiberOf(candidate)
    if (!fiber) continue
    const lineage = lineageOf(fiber)
    const steps = jsxStepsFrom(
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
