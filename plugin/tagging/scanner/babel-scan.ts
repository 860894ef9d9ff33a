import type * as Babel from '@babel/core'
import { loadBabel, parseScript, type Node } from '../../../runner/code/babel.ts'
import { namingOf, type Naming } from './component-name.ts'
import type { Site } from './jsx-site.ts'

const BARE_PARENTS = new Set(['JSXElement', 'JSXFragment', 'JSXAttribute'])

function hasKeyAfterSpread({ attributes }: Babel.types.JSXOpeningElement): boolean {
  const spread = attributes.findIndex(({ type }) => type === 'JSXSpreadAttribute')
  const key = attributes.findLastIndex((it) => it.type === 'JSXAttribute' && it.name.name === 'key')
  return spread !== -1 && key > spread
}

function toSite(
  code: string,
  element: Babel.types.JSXElement,
  parent: Node,
  componentName: string | null,
): Site {
  const tag = element.openingElement
  return {
    start: element.start ?? 0,
    tagEnd: (tag.attributes.at(-1) ?? tag.typeParameters ?? tag.typeArguments ?? tag.name).end ?? 0,
    end: element.end ?? 0,
    name: code.slice(tag.name.start ?? 0, tag.name.end ?? 0),
    componentName,
    bare: BARE_PARENTS.has(parent.type),
    keyAfterSpread: hasKeyAfterSpread(tag),
  }
}

/**
 * Finds a file's JSX elements with Babel, or returns null on a syntax error. This is the fallback for Pinloop's faster
 * scanner, which builds no syntax tree, and the reference that the faster one is tested against.
 */
export function scanWithBabel(code: string, typescript: boolean): Site[] | null {
  const babel = loadBabel()
  const program = parseScript(code, { typescript, jsx: true })?.program
  if (!program) return null

  const sites: Site[] = []
  const visit = (node: Node, naming: Naming): void => {
    for (const key of babel.types.VISITOR_KEYS[node.type] ?? []) {
      const value = Reflect.get(node, key) as Node | (Node | null)[] | null | undefined
      for (const child of Array.isArray(value) ? value : [value]) {
        if (!child) continue
        const inner = namingOf(child, key, node, naming)
        if (child.type === 'JSXElement') sites.push(toSite(code, child, node, inner.component))
        visit(child, inner)
      }
    }
  }
  visit(program, { binding: undefined, component: null })
  return sites.toSorted((a, b) => a.start - b.start)
}
