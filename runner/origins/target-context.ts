import type { Annotation } from '../../model/annotations/annotation.ts'
import { placeOf } from '../../model/runs/item.ts'
import type { Chain, Rendering } from '../../model/annotations/rendering.ts'
import type { Source } from '../../model/source.ts'
import type { Target } from '../../model/annotations/target.ts'
import type { Store } from '../../project/store/store.ts'
import type { JsxPath } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { evaluateAll } from '../code/evaluate/evaluate.ts'
import type { CallSites, Evaluator } from '../code/evaluate/evaluator.ts'
import { elementAt, findInNewVersion, hasSameSource } from '../code/find-jsx-element.ts'
import { loadScript, sourceTextOf } from '../code/parsed-scripts.ts'
import { tagOf } from '../code/ast-queries.ts'
import { throwUnsure, ignoreUnsure, throwChanged } from '../code/unsure-error.ts'
import { loadSnapshotReader, type SnapshotReader } from './snapshot-reader.ts'

/** A note's target element, together with the current version of the source code that rendered it. */
export type TargetContext = {
  code: Codebase
  target: Target
  rendering: Rendering
  /** Returns the current JSX element for each entry of an owner chain. */
  sitesOf: (chain: Chain) => CallSites
  /** Whether the JSX at a recorded source position has been edited since the note was written. */
  isRewritten: (source: Source) => boolean
}

/** Fills in defaults for a target with only source positions, as from a build, a native app or an older Pinloop. */
function renderingFromStack({ sourceStack, element: { text } }: Target, isOwn: boolean): Rendering {
  const unknown = { keys: [], libraryKeys: [], instances: 1, wrappers: 0, given: [] }
  const frames = sourceStack.map((source, index) => {
    const isNode = isOwn && index === 0
    return { ...unknown, source, isRoot: isNode, reachesNode: isNode }
  })
  return {
    isOwn,
    frames,
    texts: text ? [{ isOwn, frames, text }] : [],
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

export function createTargetContext(
  code: Codebase,
  target: Target,
  readSnapshot: SnapshotReader,
): TargetContext {
  function versionsOf(source: Source): [then: JsxPath | undefined, now: JsxPath | undefined] {
    const now = source.exact ? code.script(source.filePath) : null
    const text = readSnapshot(placeOf(source))
    const then = text === undefined ? now : text !== null && loadScript(source.filePath, text)
    const element = then ? elementAt(then, source) : undefined
    return [element, element && now ? findInNewVersion(element, now) : undefined]
  }
  const known = new Map<Chain, CallSites>()
  const [, own] = target.source ? versionsOf(target.source) : []
  const isOwn = own !== undefined && sourceTextOf(tagOf(own)) === target.element.tagName
  return {
    code,
    target,
    rendering: target.rendering ?? renderingFromStack(target, isOwn),
    sitesOf(chain) {
      const sites = known.get(chain) ?? chain.frames.map(({ source }) => versionsOf(source)[1])
      known.set(chain, sites)
      return sites
    },
    isRewritten(source) {
      const [then, now] = versionsOf(source)
      return !then || !now || !hasSameSource(then, now)
    },
  }
}

export async function loadTargetContexts(
  store: Store,
  code: Codebase,
  annotation: Annotation,
): Promise<TargetContext[]> {
  const readSnapshot = await loadSnapshotReader(store, code.root, annotation)
  // A build made with uncommitted changes has source positions that match no commit, so they cannot be resolved.
  return annotation.targets.map((it) =>
    createTargetContext(code, it, annotation.build?.dirty ? () => null : readSnapshot),
  )
}

/** Evaluates `read` for each way that the code of an element's owners may have run. Empty if there are too many. */
export function tryEvaluateAll<Result>(
  { code, sitesOf }: TargetContext,
  chain: Chain,
  read: (ev: Evaluator) => Result | undefined,
  substitute?: Evaluator['substitute'],
): Result[] {
  return ignoreUnsure(() => evaluateAll(code, sitesOf(chain), read, substitute)) ?? []
}

export function requireSite({ sitesOf }: TargetContext, chain: Chain, frame: number): JsxPath {
  const source = chain.frames[frame]?.source
  if (!source?.exact) return throwUnsure('The exact JSX of this element is not known.')
  return sitesOf(chain)[frame] ?? throwChanged(`The JSX at ${source.filePath}:${source.lineNumber}`)
}
