import type { Annotation } from '../../model/annotation.ts'
import { placeOf } from '../../model/item.ts'
import type { Chain, Rendering } from '../../model/rendering.ts'
import type { Source } from '../../model/source.ts'
import type { Target } from '../../model/target.ts'
import type { Store } from '../../server/store/store.ts'
import type { JsxPath } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import type { Sites } from '../code/evaluate/evaluate.ts'
import { elementAt, followElement, isWrittenAlike } from '../code/find-element.ts'
import { scriptFrom, sourceTextOf } from '../code/scripts.ts'
import { tagOf } from '../code/syntax.ts'
import { unsure } from '../code/unsure.ts'
import { readWrittenFiles, type WrittenFiles } from './written-files.ts'

/** A note's target element, together with the current version of the source code that rendered it. */
export type Subject = {
  code: Codebase
  target: Target
  rendering: Rendering
  /** Returns the current JSX element for each entry of an owner chain. */
  sitesOf: (chain: Chain) => Sites
  /** Whether the JSX at a recorded source position has been edited since the note was written. */
  isRewritten: (source: Source) => boolean
}

/** Builds minimal rendering data for notes with only a source stack: from a build, a native app or an old Pinloop. */
function renderingFromStack(
  { sourceStack, element }: Target,
  isOwn: boolean,
  text: string,
): Rendering {
  const unknown = { keys: [], libraryKeys: [], instances: 1, wrappers: 0, given: [] }
  const frames = sourceStack.map((source, index) => {
    const isNode = isOwn && index === 0
    return { ...unknown, source, isRoot: isNode, reachesNode: isNode }
  })
  return {
    isOwn,
    frames,
    texts: element.text ? [{ isOwn, frames, text }] : [],
    props: [],
    classes: [],
    lookAlikes: [],
    siblings: [],
    rules: [],
    variables: {},
    rootFontSize: 16,
    language: '',
    pageTexts: [],
  }
}

export function subjectOf(code: Codebase, target: Target, written: WrittenFiles): Subject {
  function versionsOf(source: Source): [then: JsxPath | undefined, now: JsxPath | undefined] {
    const now = source.exact ? code.script(source.filePath) : null
    const text = written(placeOf(source))
    const then = text === undefined ? now : text !== null && scriptFrom(source.filePath, text)
    const element = then ? elementAt(then, source) : undefined
    return [element, element && then && now ? followElement(element, then, now) : undefined]
  }
  const known = new Map<Chain, Sites>()
  const [, own] = target.source ? versionsOf(target.source) : []
  const isOwn = own !== undefined && sourceTextOf(tagOf(own)) === target.element.tagName
  return {
    code,
    target,
    rendering: target.rendering ?? renderingFromStack(target, isOwn, target.element.text),
    sitesOf(chain) {
      const sites = known.get(chain) ?? chain.frames.map(({ source }) => versionsOf(source)[1])
      known.set(chain, sites)
      return sites
    },
    isRewritten(source) {
      const [then, now] = versionsOf(source)
      return !then || !now || !isWrittenAlike(then, now)
    },
  }
}

export async function subjectsOf(
  store: Store,
  code: Codebase,
  annotation: Annotation,
): Promise<Subject[]> {
  const written = await readWrittenFiles(store, code.root, annotation)
  // A build made with uncommitted changes has source positions that match no commit, so they cannot be resolved.
  return annotation.targets.map((it) =>
    subjectOf(code, it, annotation.build?.dirty ? () => null : written),
  )
}

export function siteAt({ sitesOf }: Subject, chain: Chain, frame: number): JsxPath {
  const source = chain.frames[frame]?.source
  if (!source?.exact) return unsure('The exact JSX of this element is not known.')
  return (
    sitesOf(chain)[frame] ??
    unsure(
      `The JSX at ${source.filePath}:${source.lineNumber} has changed since the note was written.`,
    )
  )
}
