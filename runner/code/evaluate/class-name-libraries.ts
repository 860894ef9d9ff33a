/**
 * Statically evaluates class name libraries such as clsx and cva. A call evaluates to one of the strings that it may
 * include, and evaluation is repeated for each choice, so that every possible class is found.
 */
import { pickEntry } from './collections.ts'
import { choiceId, type Evaluator } from './evaluator.ts'
import {
  isUndefined,
  knownText,
  UNKNOWN,
  withSteps,
  UNDEFINED,
  namesOf,
  type LibraryCall,
  type Value,
  type Library,
} from './values.ts'

const CLASS_LIBRARY =
  /^(clsx|classnames|tailwind-merge|class-variance-authority|cva|tailwind-variants)(\/|$)/

function pickClass(value: Value, id: string): Value {
  return value.kind === 'array' ? pickClass(pickEntry(value, id, null).value, `${id}.`) : value
}

/** Evaluates `cva(base, config)(props)` or `tv(config)(props)` to one of the class strings that it may include. */
function pickVariantClass(ev: Evaluator, defined: LibraryCall, used: LibraryCall): Value {
  const id = choiceId(used.path, used.scope)
  const first = defined.args[0]?.() ?? UNKNOWN
  const isConfigFirst = first.kind === 'object'
  const config = isConfigFirst ? first : (defined.args[1]?.() ?? UNKNOWN)
  const props = used.args[0]?.() ?? UNDEFINED
  const variants = ev.get(config, 'variants')
  const variant = (name: string) => (): Value => {
    const [options, passed] = [ev.get(variants, name), ev.get(props, name)]
    const chosen = isUndefined(passed) ? ev.get(ev.get(config, 'defaultVariants'), name) : passed
    return ev.get(options, knownText(chosen) ?? ev.choose(`${id} ${name}`, namesOf(options)))
  }
  const compound = (): Value =>
    pickEntry(ev.get(config, 'compoundVariants'), `${id} compound`, null).value
  return ev.choose(id, [
    () => (isConfigFirst ? ev.get(config, 'base') : first),
    ...namesOf(variants).map(variant),
    ...['class', 'className'].flatMap((name) => [
      () => ev.get(compound(), name),
      () => ev.get(props, name),
    ]),
  ])()
}

/** Evaluates a call of a class name library such as clsx. Returns undefined for other libraries. */
export function callClassLibrary(
  ev: Evaluator,
  { module, name, calls }: Library,
  call: LibraryCall,
): Value | undefined {
  if (!CLASS_LIBRARY.test(module) || /^(cva|tv|extendTailwindMerge)$/.test(name)) return undefined
  const defined = calls.at(-1)
  const id = choiceId(call.path, call.scope)
  const value =
    defined && /^(cva|tv)\(\)$/.test(name)
      ? pickVariantClass(ev, defined, call)
      : ev.choose(id, call.args)()
  const merges = module.startsWith('tailwind-') && name !== 'twJoin'
  return withSteps(pickClass(value, `${id} entry`), merges ? [{ kind: 'merge' }] : [])
}
