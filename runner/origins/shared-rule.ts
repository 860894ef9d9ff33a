/** Detects which other elements an edit to a CSS rule or a CSS-in-JS block would affect. */
import type { Sharing } from '../../model/origins.ts'
import type { Chain, RenderedRule } from '../../model/rendering.ts'
import { classesIn } from '../../model/styles/selectors.ts'
import type { Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { frameOf } from '../code/evaluate/values.ts'
import { usesOfExport } from '../code/references.ts'
import type { StyleRule } from '../code/style-rules.ts'
import { isMember, memberNameOf, nameOf } from '../code/syntax.ts'
import { classListsOf, findClass, firstReaching } from './class-names.ts'
import { otherUsesOf } from './other-uses.ts'
import { frameSharing, namedBy, sharingOf } from './shared-jsx.ts'
import { literalSharing } from './shared-literal.ts'
import type { StyleBlock } from './style-blocks.ts'
import type { WrittenRule } from './styles.ts'
import type { Subject } from './subject.ts'

/** Returns the classes and id that a rule's selector requires on the element itself, ignoring its ancestors. */
export function ownNamesOf({ selectors }: StyleRule): string[] {
  const [only = ''] = selectors.length === 1 ? selectors : []
  const compounds = only.replace(/\(.*\)|\[.*\]/g, '').split(/[\s>+~]/)
  return classesIn((compounds.at(-1) ?? '').replaceAll('#', '.'))
}

/** Whether a string literal may be a class name. `'button'` is not one in a type or in `type="button"`. */
function mayBeClass({ parent }: Path): boolean {
  if (parent.type === 'JSXAttribute') return /class/i.test(nameOf(parent.name) ?? '')
  return parent.type !== 'TSLiteralType'
}

/** Finds the uses of a CSS class in scripts. Returns undefined if some may be hidden, as by `styles[name]`. */
function usesOfClass(code: Codebase, name: string, file: string): Path[] | undefined {
  if (/\.module\.\w+$/.test(file)) {
    const isOurs = (it: string | undefined): boolean =>
      it?.replaceAll('-', '').toLowerCase() === name.replaceAll('-', '').toLowerCase()
    const uses = usesOfExport(code, file, 'default').map(({ parentPath }) => parentPath)
    const isPlain = uses.every((it) => isMember(it) && memberNameOf(it) !== undefined)
    const isComposed = new RegExp(`composes:[^;]*\\b${name}\\b`).test(code.text(file))
    return isPlain && !isComposed
      ? uses.filter((it): it is Path => isMember(it) && isOurs(memberNameOf(it)))
      : undefined
  }
  return code
    .scriptsWith(name)
    .flatMap(({ strings }) => strings)
    .flatMap(({ value, path }) =>
      value.split(/\s+/).includes(name) && mayBeClass(path) ? path : [],
    )
}

function stylesheetSharing(subject: Subject, rule: StyleRule): Sharing | null {
  const { code, rendering } = subject
  const selector = rule.selectors.join(', ')
  const named = ownNamesOf(rule).map((name) => ({
    name,
    uses: usesOfClass(code, name, rule.body.file),
  }))
  const once = named.find(({ uses }) => uses?.length === 1)
  const uses = named[0]?.uses ?? []
  if (!once)
    return sharingOf(
      code,
      uses.length > 1
        ? `${selector} is used in ${uses.length} places`
        : `${selector} may match other elements`,
      uses,
    )
  const found = findClass(classListsOf(subject, rendering), once.name, rendering.classes)
  return found
    ? literalSharing(subject, rendering, found.list)
    : frameSharing(subject, rendering, Math.max(0, firstReaching(rendering)))
}

export function blockSharing(subject: Subject, chain: Chain, block: StyleBlock): Sharing | null {
  const { code } = subject
  const { name, uses = [] } = block.component ? namedBy(code, block.component) : {}
  if (uses.length > 1) return sharingOf(code, `${name} is used in ${uses.length} places`, uses)
  const others = block.component ? [] : otherUsesOf(code, block.steps).map(({ path }) => path)
  if (others.length > 0)
    return sharingOf(code, `Its styles are used in ${others.length + 1} places`, others)
  const frame = block.component ? block.frame : Math.max(block.frame, frameOf(block.steps))
  return frameSharing(subject, chain, frame)
}

export function ruleSharing(
  subject: Subject,
  applied: RenderedRule,
  { rule, block }: WrittenRule,
): Sharing | null {
  const { code, rendering } = subject
  const inSource = block
    ? blockSharing(subject, applied.holder ?? rendering, block)
    : stylesheetSharing(subject, rule)
  if (applied.matches < 2) return inSource
  const sharing =
    inSource ?? sharingOf(code, `Its rule matches ${applied.matches} elements of this page`, [])
  return { ...sharing, frames: 0, selectors: [applied.selector] }
}
