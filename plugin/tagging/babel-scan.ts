import { createRequire } from 'node:module'
import type * as Babel from '@babel/core'
import { namingOf, type Naming } from './component-name.ts'
import type { Site } from './site.ts'

type Node = Babel.types.Node

/** Babel takes a noticeable time to load, so it waits for the first file that needs it. */
const loadBabel = (): typeof Babel => createRequire(import.meta.url)('@babel/core') as typeof Babel

function parse(babel: typeof Babel, code: string, typescript: boolean): Babel.types.Program | null {
  // Only the older decorator syntax allows `@a().b`; only the newer allows `export @a class`.
  for (const decorators of ['decorators-legacy', 'decorators'] as const) {
    const plugins: Babel.ParserOptions['plugins'] = ['jsx', decorators, 'decoratorAutoAccessors']
    if (typescript) plugins.push('typescript')
    try {
      const parserOpts = { plugins, attachComment: false, allowUndeclaredExports: true }
      const options = {
        configFile: false,
        babelrc: false,
        browserslistConfigFile: false,
        parserOpts,
      } as const
      return babel.parseSync(code, options)?.program ?? null
    } catch {
      // Not JavaScript in this dialect.
    }
  }
  return null
}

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
    bare:
      parent.type === 'JSXElement' ||
      parent.type === 'JSXFragment' ||
      parent.type === 'JSXAttribute',
    keyAfterSpread: hasKeyAfterSpread(tag),
  }
}

/**
 * The reference, and the fallback of the quick scanner. It only parses: no Babel transform runs and
 * no Babel config is read. Gives null for a syntax error.
 */
export function scanWithBabel(code: string, typescript: boolean): Site[] | null {
  const babel = loadBabel()
  const program = parse(babel, code, typescript)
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
