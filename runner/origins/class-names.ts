/** Finds where an element's classes are written. */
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

/** A string of class names that may reach the element. */
export type ClassList = { literal: Literal; steps: Step[]; frame: number; names: WrittenClass[] }
export type WrittenClass = Span & { name: string }

/** The lowest frame whose `className` and `style` end up on the element. */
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

/** Where one class is written. A call site counts before its component. Undefined unless one place is left. */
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

/** Whether the prop also goes to another element that is rendered beside this one. */
function goesElsewhere({ code, sitesOf }: Subject, chain: Chain, steps: Step[]): boolean {
  const returns = sitesOf(chain).map((site) => site && returnAround(site)?.node)
  return otherUsesOf(code, steps).some(({ path }) => {
    const own = returnAround(path)
    return path.findParent((it) => it.isJSXAttribute()) && (!own || returns.includes(own.node))
  })
}

/**
 * Whether a prop given at one frame would be handed down to the element and no other, and through
 * `tailwind-merge`. It must not take the place of classes that the element has.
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
