import type { JsxPath } from '../code/babel.ts'
import { scriptOf, spanOf, type Script } from '../code/scripts.ts'
import { attributesOf, tagOf } from '../code/syntax.ts'
import { gapAfter, insertion, type TextEdit } from './text-edits.ts'

/** The quote that a file mostly uses, in JSX attributes or else in strings. */
export function quoteIn({ text, strings, program }: Script, where: 'attribute' | 'string'): string {
  const imports = program.node.body.flatMap((it) =>
    it.type === 'ImportDeclaration' ? it.source : [],
  )
  const own = strings.filter(
    ({ path }) => (path.parent.type === 'JSXAttribute') === (where === 'attribute'),
  )
  const quotes = [...own.map(({ path }) => path.node), ...(where === 'string' ? imports : [])].map(
    (it) => text[it.start ?? 0],
  )
  const count = (quote: string): number => quotes.filter((it) => it === quote).length
  if (count("'") === count('"')) return where === 'string' ? "'" : '"'
  return count("'") > count('"') ? "'" : '"'
}

/** It goes before any spread, so that what other callers pass still wins. */
export function newAttribute(
  site: JsxPath,
  item: string,
  [open, separator, close]: [string, string, string],
): TextEdit {
  const { file, text } = scriptOf(site)
  const attributes = attributesOf(site)
  const spread = attributes.findIndex((it) => it.isJSXSpreadAttribute())
  const { typeParameters, typeArguments } = site.node.openingElement
  const previous = (spread === -1 ? attributes : attributes.slice(0, spread)).at(-1)?.node
  const at = (previous ?? typeParameters ?? typeArguments)?.end ?? spanOf(tagOf(site)).end
  const gap = attributes[0] ? gapAfter(text, spanOf(attributes[0]).start) : ' '
  return insertion(file, at, item, [gap + open, separator, close])
}
