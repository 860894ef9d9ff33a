/** Finds the places in the source where an element's CSS class names are written. */
import type { Chain } from '../../model/rendering.ts'
import type { Path } from '../code/babel.ts'
import { evaluateAll } from '../code/evaluate/evaluate.ts'
import type { Evaluator } from '../code/evaluate/evaluator.ts'
import {
  frameOf,
  partsOf,
  plainText,
  stepsOf,
  type Literal,
  type Part,
  type Step,
} from '../code/evaluate/values.ts'
import { propsOfFrame } from '../code/evaluate/variables.ts'
import { isSameSpan, type Span } from '../code/scripts.ts'
import { unlessUnsure } from '../code/unsure.ts'
import { agreeingKeysAlong } from './keys.ts'
import { otherUsesOf } from './other-uses.ts'
import type { Subject } from './subject.ts'

/** A string literal of class names that may end up in the element's `className`. */
export type ClassList = { literal: Literal; steps: Step[]; frame: number; names: WrittenClass[] }
export type WrittenClass = Span & { name: string }

/** Returns the index of the innermost JSX in an owner chain whose `className` and `style` reach the node, or -1. */
export const firstReaching = ({ frames }: Chain): number =>
  frames.findIndex(({ reachesNode }) => reachesNode)

export function classListsOf(subject: Subject, chain: Chain): ClassList[] {
  const { code, sitesOf } = subject
  const lowest = firstReaching(chain)
  const read = (ev: Evaluator): ClassList[] | undefined => {
    const value = ev.get(propsOfFrame(ev, lowest), 'className')
    if (agreeingKeysAlong(ev, chain, stepsOf(value)) === null) return undefined
    return partsOf(value).flatMap(({ literal, steps }) => {
      if (!literal) return []
      const words = code.text(literal.file).slice(literal.start, literal.end).matchAll(/\S+/g)
      const names = [...words].map(({ 0: name, index }) => {
        const start = literal.start + index
        return { name, file: literal.file, start, end: start + name.length }
      })
      return { literal, steps, names, frame: frameOf(steps) }
    })
  }
  const lists =
    lowest === -1 ? [] : (unlessUnsure(() => evaluateAll(code, sitesOf(chain), read)) ?? []).flat()
  return lists.filter(
    (list, index) => lists.findIndex((it) => isSameSpan(it.literal, list.literal)) === index,
  )
}

/** Finds the literal with a class name, preferring the outermost call site. Returns undefined unless it is unique. */
export function findClass(
  lists: ClassList[],
  name: string,
  onElement: string[],
): { list: ClassList; written: WrittenClass } | undefined {
  const holding = lists.filter(({ names }) => names.some((it) => it.name === name))
  const highest = Math.max(...holding.map(({ frame }) => frame))
  const near = holding.filter(({ frame }) => frame === highest)
  const inForce =
    near.length > 1
      ? near.filter(({ names }) => names.every((it) => onElement.includes(it.name)))
      : near
  const [list] = inForce
  const written = list?.names.findLast((it) => it.name === name)
  return list && written && inForce.length === 1 ? { list, written } : undefined
}

const PROBE = '\0'

const returnAround = (path: Path): Path | null => path.findParent((it) => it.isReturnStatement())

/** Whether a traced prop is also passed to another JSX element that may be rendered along with the target. */
function goesElsewhere({ code, sitesOf }: Subject, chain: Chain, steps: Step[]): boolean {
  const returns = sitesOf(chain).map((site) => site && returnAround(site)?.node)
  return otherUsesOf(code, steps).some(({ path }) => {
    const own = returnAround(path)
    return path.findParent((it) => it.isJSXAttribute()) && (!own || returns.includes(own.node))
  })
}

/**
 * Checks that a `className` or `style` prop added at one call site would be forwarded to the target element alone,
 * without replacing its existing classes. Returns undefined if not, else whether it passes through `tailwind-merge`.
 */
export function forwardingOf(
  subject: Subject,
  chain: Chain,
  frame: number,
  name: 'className' | 'style',
): { isMerged: boolean } | undefined {
  const lowest = firstReaching(chain)
  if (lowest === -1 || frame < lowest) return undefined
  const probe = plainText(PROBE)
  const value =
    name === 'style' ? ({ kind: 'object', get: () => probe, names: () => [PROBE] } as const) : probe
  const read = (ev: Evaluator): Part[] => {
    const given = ev.get(propsOfFrame(ev, lowest), name)
    return partsOf(name === 'style' ? ev.get(given, PROBE) : given)
  }
  const parts =
    unlessUnsure(() =>
      evaluateAll(subject.code, subject.sitesOf(chain), read, { frame, name, value }),
    )?.flat() ?? []
  const { steps } = parts.find(({ text }) => text === PROBE) ?? {}
  if (!steps || goesElsewhere(subject, chain, steps)) return undefined
  const isReplaced = ({ literal, names }: ClassList): boolean =>
    names.some((it) => subject.rendering.classes.includes(it.name)) &&
    !parts.some((it) => it.literal && isSameSpan(it.literal, literal))
  const isNew = name === 'className' && !chain.frames[frame]?.given.includes(name)
  if (isNew && classListsOf(subject, chain).some(isReplaced)) return undefined
  return { isMerged: steps.some(({ kind }) => kind === 'merge') }
}
