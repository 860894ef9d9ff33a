/** Finds the places in the source where an element's CSS class names are written. */
import type { Chain } from '../../model/annotations/rendering.ts'
import { filterBest } from '../../model/scoring.ts'
import type { Path } from '../code/babel.ts'
import type { Evaluator } from '../code/evaluate/evaluator.ts'
import {
  outermostFrameOf,
  partsOf,
  textValue,
  stepsOf,
  type TextPart,
  type TraceStep,
} from '../code/evaluate/values.ts'
import { propsOfFrame } from '../code/evaluate/variables.ts'
import type { Literal } from '../code/literal.ts'
import { isSameSpan, type Span } from '../code/parsed-scripts.ts'
import { countTraceKeyMatches } from './react-keys.ts'
import { otherUsesOf } from './literal-uses.ts'
import { tryEvaluateAll, type TargetContext } from './target-context.ts'

/** A string literal of class names that may end up in the element's `className`. */
export type ClassList = { literal: Literal; steps: TraceStep[]; frame: number; names: ClassToken[] }
export type ClassToken = Span & { name: string }

/** Returns the index of the innermost JSX, among an element's owners, whose `className` and `style` reach it, or -1. */
export const firstStylingFrame = ({ frames }: Chain): number =>
  frames.findIndex(({ reachesNode }) => reachesNode)

export function classListsOf(context: TargetContext, chain: Chain): ClassList[] {
  const lowest = firstStylingFrame(chain)
  const read = (ev: Evaluator): ClassList[] | undefined => {
    const value = ev.get(propsOfFrame(ev, lowest), 'className')
    if (countTraceKeyMatches(ev, chain, stepsOf(value)) === null) return undefined
    return partsOf(value).flatMap(({ literal, steps }) => {
      if (!literal) return []
      const matches = context.code.textAt(literal).matchAll(/\S+/g)
      const names = [...matches].map(({ 0: name, index }) => {
        const start = literal.start + index
        return { name, file: literal.file, start, end: start + name.length }
      })
      return { literal, steps, names, frame: outermostFrameOf(steps) }
    })
  }
  const lists = lowest === -1 ? [] : tryEvaluateAll(context, chain, read).flat()
  return lists.filter(
    (list, index) => lists.findIndex((it) => isSameSpan(it.literal, list.literal)) === index,
  )
}

/** Finds the literal with a class name, preferring the outermost call site. Returns undefined unless it is unique. */
export function findClass(
  lists: ClassList[],
  name: string,
  onElement: string[],
): { list: ClassList; written: ClassToken } | undefined {
  const containing = lists.filter(({ names }) => names.some((it) => it.name === name))
  const near = filterBest(containing, ({ frame }) => frame)
  const active =
    near.length > 1
      ? near.filter(({ names }) => names.every((it) => onElement.includes(it.name)))
      : near
  const [list] = active
  const written = list?.names.findLast((it) => it.name === name)
  return list && written && active.length === 1 ? { list, written } : undefined
}

const PROBE = '\0'

const returnAround = (path: Path): Path | null => path.findParent((it) => it.isReturnStatement())

/** Whether a value passed as a prop to the target also goes to other JSX that may be rendered along with it. */
function isPassedElsewhere(context: TargetContext, chain: Chain, steps: TraceStep[]): boolean {
  const returns = context.sitesOf(chain).map((site) => site && returnAround(site)?.node)
  return otherUsesOf(context.code, steps).some(({ path }) => {
    const own = returnAround(path)
    return path.findParent((it) => it.isJSXAttribute()) && (!own || returns.includes(own.node))
  })
}

/**
 * Checks that a `className` or `style` prop added at one call site would be forwarded to the target element alone,
 * without replacing its existing classes. Returns undefined if not, else whether it passes through `tailwind-merge`.
 */
export function checkForwarding(
  context: TargetContext,
  chain: Chain,
  frame: number,
  name: 'className' | 'style',
): { isMerged: boolean } | undefined {
  const lowest = firstStylingFrame(chain)
  if (lowest === -1 || frame < lowest) return undefined
  const probe = textValue(PROBE)
  const value =
    name === 'style' ? ({ kind: 'object', get: () => probe, names: () => [PROBE] } as const) : probe
  const read = (ev: Evaluator): TextPart[] => {
    const passed = ev.get(propsOfFrame(ev, lowest), name)
    return partsOf(name === 'style' ? ev.get(passed, PROBE) : passed)
  }
  const parts = tryEvaluateAll(context, chain, read, { frame, name, value }).flat()
  const { steps } = parts.find(({ text }) => text === PROBE) ?? {}
  if (!steps || isPassedElsewhere(context, chain, steps)) return undefined
  const isReplaced = ({ literal, names }: ClassList): boolean =>
    names.some((it) => context.rendering.classes.includes(it.name)) &&
    !parts.some((it) => it.literal && isSameSpan(it.literal, literal))
  const isNew = name === 'className' && !chain.frames[frame]?.given.includes(name)
  if (isNew && classListsOf(context, chain).some(isReplaced)) return undefined
  return { isMerged: steps.some(({ kind }) => kind === 'merge') }
}
