/** Computes a target's text, style and component origins. Import this module lazily: it loads the parsers. */
import type { Annotation } from '../../model/annotation.ts'
import type { Origins, StyleOrigin } from '../../model/origins.ts'
import type { RenderedRule } from '../../model/rendering.ts'
import { longhandsOf, mainPropertyOf } from '../../model/styles/properties.ts'
import type { Store } from '../../server/store/store.ts'
import type { Codebase } from '../code/codebase.ts'
import { componentsOf } from '../code/evaluate/evaluate.ts'
import { sourceTextOf, spanOf } from '../code/scripts.ts'
import { tagOf } from '../code/syntax.ts'
import { unlessUnsure } from '../code/unsure.ts'
import { usesOfFunction } from './shared-jsx.ts'
import { declarationOf, findWritten } from './styles.ts'
import { subjectsOf, type Subject } from './subject.ts'
import { traceText } from './text.ts'

/** Returns the origin of a target's text: the longest literal in the first text node that can be traced to one. */
function textOriginOf(subject: Subject): Origins['text'] {
  const { code, rendering } = subject
  for (const node of rendering.texts) {
    const segments = unlessUnsure(() => traceText(subject, node)) ?? []
    const literal = segments
      .toSorted((a, b) => b.text.length - a.text.length)
      .find((it) => it.literal)?.literal
    if (!literal) continue
    const start = literal.start + code.text(literal.file).slice(literal.start).search(/\S/)
    const key = literal.translation?.key
    return { ...code.placeOf({ ...literal, start }), ...(key && { key }) }
  }
  return null
}

/** Names CSS longhands for display. A complete set, such as all four `padding-*`, collapses into its shorthand. */
function namesOf(longhands: string[]): [name: string, longhand: string][] {
  const named = longhands.map((longhand): [string, string] => {
    const main = mainPropertyOf(longhand)
    return [
      main && longhandsOf(main).every((it) => longhands.includes(it)) ? main : longhand,
      longhand,
    ]
  })
  return named.filter(([name], index) => named.findIndex(([other]) => other === name) === index)
}

function styleOriginsOf(subject: Subject, applied: RenderedRule): StyleOrigin[] {
  const { code } = subject
  const found = applied.wins.length > 0 ? findWritten(subject, applied) : undefined
  if (found?.kind === 'class') {
    const { written } = found
    return namesOf(applied.wins).map(([property, longhand]) => ({
      ...code.placeOf(written),
      property,
      value: applied.values[longhand] ?? '',
      rule: written.name,
    }))
  }
  if (!found) return []
  const { rule, block } = found
  const selector = block ? (block.component?.identifier.name ?? null) : rule.selectors.join(', ')
  const declarations = new Set(applied.wins.map((it) => declarationOf(rule, it)))
  return [...declarations].flatMap((declaration) =>
    namesOf(applied.wins.filter((it) => declarationOf(rule, it) === declaration))
      // If the rule has no such declaration, the value came from a mixin (report the rule) or another block (skip).
      .filter(() => declaration ?? rule.mixinEnd !== null)
      .map(([property, longhand]) => ({
        ...code.placeOf(declaration ?? rule.body),
        property,
        value:
          declaration?.value.replace(/^(["'])(.*)\1$/s, '$2') ?? applied.values[longhand] ?? '',
        rule: selector,
      })),
  )
}

/** Describes the nearest project component that rendered the target, at the place where that component is used. */
function componentOf({ code, rendering, sitesOf }: Subject): Origins['component'] {
  const sites = sitesOf(rendering)
  for (const [frame, site] of sites.entries()) {
    const [component] =
      frame > 0 ? (unlessUnsure(() => componentsOf(code, sites, frame)) ?? []) : []
    if (!site || !component) continue
    return {
      ...code.placeOf(spanOf(site)),
      name: sourceTextOf(tagOf(site)),
      props: rendering.props[frame] ?? {},
      uses: usesOfFunction(code, component)?.uses.length || 1,
      isRoot: rendering.frames[frame]?.isRoot ?? false,
    }
  }
  return null
}

export function originsOf(subject: Subject): Origins {
  return {
    text: textOriginOf(subject),
    styles: subject.rendering.rules.flatMap((rule) => styleOriginsOf(subject, rule)),
    component: componentOf(subject),
  }
}

export async function addOrigins(
  store: Store,
  code: Codebase,
  annotation: Annotation,
): Promise<Annotation> {
  const subjects = await subjectsOf(store, code, annotation)
  return {
    ...annotation,
    targets: subjects.map((it) => ({ ...it.target, origins: originsOf(it) })),
  }
}
