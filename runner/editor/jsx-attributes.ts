import type { JsxPath } from '../code/babel.ts'
import { scriptOf, spanOf, type Script } from '../code/parsed-scripts.ts'
import { attributesOf, tagOf } from '../code/ast-queries.ts'
import { gapAfter, insertion, type TextEdit, type Delimiters } from './text-edits.ts'

/** Returns the quote character that a file uses most, in JSX attributes or in ordinary strings. */
export function preferredQuote(script: Script, where: 'attribute' | 'string'): string {
  const { text, strings, program } = script
  const imports = program.node.body.flatMap((it) =>
    it.type === 'ImportDeclaration' ? it.source : [],
  )
  const own = strings.filter(
    ({ path }) => (path.parent.type === 'JSXAttribute') === (where === 'attribute'),
  )
  const nodes = [...own.map(({ path }) => path.node), ...(where === 'string' ? imports : [])]
  const count = (quote: string): number =>
    nodes.filter((it) => text[it.start ?? 0] === quote).length
  if (count("'") === count('"')) return where === 'string' ? "'" : '"'
  return count("'") > count('"') ? "'" : '"'
}

/** Inserts a JSX attribute before any spread, so that props passed by other callers still override it. */
export function insertAttribute(site: JsxPath, item: string, delimiters: Delimiters): TextEdit {
  const [open, separator, close] = delimiters
  const { file, text } = scriptOf(site)
  const attributes = attributesOf(site)
  const spread = attributes.findIndex((it) => it.isJSXSpreadAttribute())
  const { typeParameters, typeArguments } = site.node.openingElement
  const previous = (spread === -1 ? attributes : attributes.slice(0, spread)).at(-1)?.node
  const at = (previous ?? typeParameters ?? typeArguments)?.end ?? spanOf(tagOf(site)).end
  const gap = attributes[0] ? gapAfter(text, spanOf(attributes[0]).start) : ' '
  return insertion(file, at, item, [gap + open, separator, close])
}
